-- Schema version 1: inputs. Dates are ISO text on the hospital's own calendar.
--
-- To query: sites, daily_counts, exports, rows_set_aside, rows_mended and patient_records.
--
-- Each export that changes anything makes a revision. Stored rows are never overwritten: a row
-- belongs to the revisions from `added` up to, but not including, `removed`. A row that comes
-- again unchanged is not stored again.

-- Every file that was accepted.
CREATE TABLE exports (
    export_id      INTEGER PRIMARY KEY,
    revision       INTEGER UNIQUE, -- the revision that it made; NULL if it changed nothing
    file           TEXT NOT NULL,  -- without its folder
    ingested_at    TEXT NOT NULL,  -- UTC
    layout         TEXT NOT NULL,  -- stays, transfers, daily or paper
    as_of          TEXT,           -- the day on which it was cut, given or judged
    digest         TEXT NOT NULL,  -- of the values read, whatever their order and spelling
    rows_read      INTEGER NOT NULL,
    rows_set_aside INTEGER NOT NULL,
    rows_added     INTEGER NOT NULL,
    rows_removed   INTEGER NOT NULL,
    warnings       TEXT NOT NULL   -- one a line
);
CREATE INDEX exports_by_digest ON exports (digest);

-- What was wrong with single rows. The rows themselves are not kept: `line` finds them.
CREATE TABLE row_notes (
    export_id INTEGER NOT NULL REFERENCES exports ON DELETE CASCADE,
    line      INTEGER NOT NULL,
    header    TEXT NOT NULL,    -- of the column at fault; '' for the row as a whole
    kind      TEXT NOT NULL,    -- such as bad_date or duplicate
    used      INTEGER NOT NULL, -- 0 if the row was set aside, 1 if it was used
    reason    TEXT NOT NULL
);
CREATE INDEX row_notes_by_export ON row_notes (export_id);

CREATE VIEW rows_set_aside AS
SELECT export_id, file, ingested_at, line, header, kind, reason
FROM row_notes JOIN exports USING (export_id) WHERE NOT used;

-- Rows that were used in spite of a fault; `reason` says how.
CREATE VIEW rows_mended AS
SELECT export_id, file, ingested_at, line, header, kind, reason
FROM row_notes JOIN exports USING (export_id) WHERE used;

-- Each site, as of the newest revision.
CREATE TABLE sites (
    site           TEXT NOT NULL UNIQUE,
    first_day      TEXT,
    last_day       TEXT,                       -- a forecast's default as-of day
    stays          INTEGER NOT NULL DEFAULT 0, -- 0 for a site with daily counts alone
    first_revision INTEGER NOT NULL,
    last_revision  INTEGER NOT NULL,           -- the last that changed it
    site_id        INTEGER PRIMARY KEY
);

-- What forecasts start from: a row for each site and each day from its first to its last, as of
-- the newest revision. Counted from patient rows where the site has them. NULL is not known.
CREATE TABLE daily_counts (
    site           TEXT NOT NULL,
    date           TEXT NOT NULL,
    ward           INTEGER, -- beds taken at the end of the day
    icu            INTEGER,
    hospitalized   INTEGER, -- ward + icu
    admissions     INTEGER, -- flows during the day; a negative one is a correction
    icu_admissions INTEGER,
    discharges     INTEGER, -- deaths included
    icu_discharges INTEGER,
    cases          INTEGER,
    PRIMARY KEY (site, date)
) WITHOUT ROWID;

-- The counts that daily files gave, merged into one row a day.
CREATE TABLE daily_rows (
    site_id        INTEGER NOT NULL REFERENCES sites (site_id),
    date           TEXT NOT NULL,
    added          INTEGER NOT NULL,
    removed        INTEGER,
    ward           INTEGER,
    icu            INTEGER,
    hospitalized   INTEGER,
    admissions     INTEGER,
    icu_admissions INTEGER,
    discharges     INTEGER,
    icu_discharges INTEGER,
    cases          INTEGER,
    PRIMARY KEY (site_id, date, added)
) WITHOUT ROWID;

-- The newest values of cumulative columns, from which the next file's first day is differenced.
CREATE TABLE running_totals (
    site    TEXT NOT NULL, -- perhaps not yet in `sites`: a first total gives no count
    series  TEXT NOT NULL, -- a column of daily_rows
    date    TEXT NOT NULL,
    total   INTEGER NOT NULL,
    PRIMARY KEY (site, series, date)
) WITHOUT ROWID;

-- A feed is a run of patient exports that replace one another. Most sites have one, named ''.
CREATE TABLE feeds (
    feed_id INTEGER PRIMARY KEY,
    site_id INTEGER NOT NULL REFERENCES sites (site_id),
    feed    TEXT NOT NULL,
    UNIQUE (site_id, feed)
);

-- How far each feed reached, from a revision on.
CREATE TABLE feed_states (
    feed_id       INTEGER NOT NULL REFERENCES feeds,
    revision      INTEGER NOT NULL,
    as_of         TEXT NOT NULL,
    max_stay_days INTEGER NOT NULL, -- input.max_stay_days at the time
    PRIMARY KEY (feed_id, revision)
) WITHOUT ROWID;

-- Health data: a row for each stay or visit of an export, in numbers, which are twice as quick to
-- store as text. Times are minutes since 1970 on the hospital's clock.
CREATE TABLE patient_rows (
    row_id      INTEGER PRIMARY KEY, -- feed_id * 2^32 + a number that counts up within the feed
    added       INTEGER NOT NULL,
    removed     INTEGER,
    patient_id  TEXT,                -- NULL makes the row a patient of its own
    unit        INTEGER NOT NULL,    -- this and the other codes are spelt out in patient_records
    started     INTEGER NOT NULL,
    ended       INTEGER,             -- NULL while the patient is there
    icu_started INTEGER,             -- a spell in the ICU within a ward row
    icu_ended   INTEGER,
    outcome     INTEGER NOT NULL,
    age         REAL,
    sex         INTEGER NOT NULL,
    severity    INTEGER NOT NULL,
    covariates  TEXT                 -- 'diabetes=1,bmi=31.5,smoking='
);

-- Health data: the newest revision's patient rows, in words. Rows of one patient may overlap, so
-- count beds from daily_counts.
CREATE VIEW patient_records AS
SELECT site, feed, patient_id,
       CASE unit WHEN 0 THEN 'ward' WHEN 1 THEN 'icu' END AS unit,
       datetime(60 * started, 'unixepoch') AS started,
       datetime(60 * ended, 'unixepoch') AS ended,
       datetime(60 * icu_started, 'unixepoch') AS icu_started,
       datetime(60 * icu_ended, 'unixepoch') AS icu_ended,
       CASE outcome WHEN 1 THEN 'discharged' WHEN 2 THEN 'died' END AS outcome,
       age,
       CASE sex WHEN 1 THEN 'female' WHEN 2 THEN 'male' END AS sex,
       CASE severity WHEN 1 THEN 'moderate' WHEN 2 THEN 'severe' WHEN 3 THEN 'critical' END
           AS severity,
       covariates, added AS revision
FROM sites JOIN feeds USING (site_id)
JOIN patient_rows ON row_id BETWEEN feed_id << 32 AND ((feed_id + 1) << 32) - 1
WHERE removed IS NULL;

-- Left by `prune`: the revisions before the highest of these can no longer be read.
CREATE TABLE pruned_inputs (oldest_revision INTEGER PRIMARY KEY);
