-- Schema version 2: named units, streams, holidays and bookings.
--
-- To query: unit_counts, holidays and bookings.

-- patient_rows.unit may now also be 2 or 3: a place that is not a bed, in the midst of a stay or at
-- its end.
ALTER TABLE patient_rows ADD COLUMN unit_name TEXT; -- NULL if it has none but its class's
ALTER TABLE patient_rows ADD COLUMN stream TEXT;

DROP VIEW patient_records;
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
       covariates, added AS revision, unit_name, stream
FROM sites JOIN feeds USING (site_id)
JOIN patient_rows ON row_id BETWEEN feed_id << 32 AND ((feed_id + 1) << 32) - 1
WHERE removed IS NULL AND patient_rows.unit < 2;

-- Each revision that changed a site's counts or patients, and the site's last day of data then.
CREATE TABLE site_revisions (
    site_id      INTEGER NOT NULL REFERENCES sites (site_id),
    revision     INTEGER NOT NULL,
    last_day     TEXT NOT NULL,
    counts_known INTEGER NOT NULL DEFAULT 0, -- how many of that day's counts it had
    PRIMARY KEY (site_id, revision)
) WITHOUT ROWID;

-- Version 1 kept no such list. Of several feeds, the one that reached furthest is taken.
INSERT INTO site_revisions (site_id, revision, last_day)
SELECT * FROM (
    SELECT site_id, revision,
           CASE WHEN revision = last_revision THEN last_day ELSE coalesce(
               (SELECT max((SELECT as_of FROM feed_states AS state
                            WHERE state.feed_id = feeds.feed_id AND state.revision <= made.revision
                            ORDER BY state.revision DESC LIMIT 1))
                FROM feeds WHERE feeds.site_id = made.site_id),
               (SELECT date FROM daily_rows
                WHERE daily_rows.site_id = made.site_id AND added <= made.revision
                  AND (removed IS NULL OR removed > made.revision)
                ORDER BY date DESC LIMIT 1)) END AS day
    FROM (SELECT site_id, revision FROM feeds JOIN feed_states USING (feed_id)
          UNION SELECT site_id, added FROM daily_rows
          UNION SELECT site_id, last_revision FROM sites) AS made
    JOIN sites USING (site_id))
WHERE day NOT NULL;

UPDATE site_revisions
SET counts_known = (ward NOT NULL) + (icu NOT NULL) + (hospitalized NOT NULL)
    + (admissions NOT NULL) + (icu_admissions NOT NULL) + (discharges NOT NULL)
    + (icu_discharges NOT NULL) + (cases NOT NULL)
FROM daily_rows
WHERE daily_rows.site_id = site_revisions.site_id AND date = last_day
  AND added <= revision AND (removed IS NULL OR removed > revision);

-- The rows of daily_counts that a later export changed within 17 weeks, as they were before it. A
-- delay in reporting is learnt from them.
CREATE TABLE revised_counts (
    site           TEXT NOT NULL,
    date           TEXT NOT NULL,
    removed        INTEGER NOT NULL, -- the revision that changed it
    ward           INTEGER,
    icu            INTEGER,
    hospitalized   INTEGER,
    admissions     INTEGER,
    icu_admissions INTEGER,
    discharges     INTEGER,
    icu_discharges INTEGER,
    cases          INTEGER,
    PRIMARY KEY (site, date, removed)
) WITHOUT ROWID;

-- The counts that daily files with a row for each unit gave.
CREATE TABLE unit_rows (
    site_id    INTEGER NOT NULL REFERENCES sites (site_id),
    label      TEXT NOT NULL,    -- the export's word for the unit, in lower case
    date       TEXT NOT NULL,
    added      INTEGER NOT NULL,
    removed    INTEGER,
    class      INTEGER NOT NULL, -- 0 for a ward, 1 for an ICU
    unit_name  TEXT,             -- NULL if it has none but its class's
    census     INTEGER,
    admissions INTEGER,
    discharges INTEGER,
    beds       INTEGER,
    PRIMARY KEY (site_id, label, date, added)
) WITHOUT ROWID;

-- Each site's named units, as of the newest revision.
CREATE TABLE site_units (
    site      TEXT NOT NULL,
    unit      TEXT NOT NULL,
    class     TEXT NOT NULL, -- ward or icu
    first_day TEXT NOT NULL, -- the first and last with any count
    last_day  TEXT NOT NULL,
    PRIMARY KEY (site, unit)
) WITHOUT ROWID;

-- Their counts. A day on which a unit's census and flows are 0, and its beds not given, has no row.
CREATE TABLE unit_days (
    site       TEXT NOT NULL,
    unit       TEXT NOT NULL,
    date       TEXT NOT NULL,
    census     INTEGER, -- beds taken at the end of the day
    admissions INTEGER, -- entries during the day, from other units too
    discharges INTEGER, -- exits, to other units too
    beds       INTEGER, -- those open, if a daily file gave them
    PRIMARY KEY (site, unit, date)
) WITHOUT ROWID;

-- A row for each named unit and day. NULL is not known.
CREATE VIEW unit_counts AS
SELECT site_units.site AS site, days.date AS date, site_units.unit AS unit,
       iif(unit_days.date IS NULL, 0, unit_days.census) AS census,
       iif(unit_days.date IS NULL, 0, unit_days.admissions) AS admissions,
       iif(unit_days.date IS NULL, 0, unit_days.discharges) AS discharges,
       beds, class
FROM site_units
JOIN daily_counts AS days
    ON days.site = site_units.site AND days.date BETWEEN first_day AND last_day
LEFT JOIN unit_days
    ON (unit_days.site, unit_days.unit, unit_days.date) = (days.site, site_units.unit, days.date);

-- Holidays and bookings may come before their site's first counts, so they name it.
CREATE TABLE holiday_rows (
    site    TEXT NOT NULL COLLATE NOCASE, -- '' for every site
    date    TEXT NOT NULL,
    holiday TEXT NOT NULL,
    added   INTEGER NOT NULL,
    removed INTEGER,
    list    INTEGER NOT NULL,             -- the same for the editions of one calendar
    PRIMARY KEY (site, date, holiday, added)
) WITHOUT ROWID;

-- Those of the newest revision. `site` is NULL for a holiday of every site.
CREATE VIEW holidays AS
SELECT nullif(site, '') AS site, date, holiday FROM holiday_rows WHERE removed IS NULL;

-- Health data: planned admissions.
CREATE TABLE booking_rows (
    booking_id   INTEGER PRIMARY KEY,
    site         TEXT NOT NULL COLLATE NOCASE,
    added        INTEGER NOT NULL,
    removed      INTEGER,
    patient_id   TEXT,
    booked_for   TEXT NOT NULL,
    stream       TEXT NOT NULL,
    unit_name    TEXT,
    booked_on    TEXT NOT NULL, -- as given, or else the day of the first list that had it
    cancelled_on TEXT,          -- as given, or else the day of the first list without it
    count        INTEGER NOT NULL
);
CREATE INDEX booking_rows_by_site ON booking_rows (site);

-- The day of a site's newest list of bookings, from a revision on.
CREATE TABLE booking_lists (
    site      TEXT NOT NULL COLLATE NOCASE,
    revision  INTEGER NOT NULL,
    listed_on TEXT NOT NULL,
    PRIMARY KEY (site, revision)
) WITHOUT ROWID;

-- Health data: those of the newest revision, the cancelled and the past among them.
CREATE VIEW bookings AS
SELECT site, booked_for, stream, unit_name AS unit, count, patient_id, booked_on, cancelled_on
FROM booking_rows WHERE removed IS NULL;

-- Health data: a large site's stays (part 0) and bookings (part 1) as its newest rows give them,
-- packed to load quickly. Any row here can be deleted, and must be if those rows are edited by hand.
CREATE TABLE packed_inputs (
    site     TEXT NOT NULL,    -- in lower case for bookings
    part     INTEGER NOT NULL,
    revision INTEGER NOT NULL, -- from which they hold
    seal     INTEGER NOT NULL, -- a checksum of the bytes and of the program's version
    bytes    BLOB NOT NULL,
    PRIMARY KEY (site, part)
);
