-- Stored forecasts. Query `runs` and the views, whose names and columns are kept from release to
-- release. The run_* tables are packed for size; deleting a row of `runs` deletes its rows there
-- (with PRAGMA foreign_keys = ON).

-- One forecast of one site or group, with all that is needed to repeat it.
CREATE TABLE runs (
    run_id         INTEGER PRIMARY KEY AUTOINCREMENT, -- never reused, even after pruning
    site           TEXT NOT NULL,    -- a site's name, or a group's
    scenario       TEXT NOT NULL,    -- 'baseline' unless the run is a what-if
    as_of          TEXT NOT NULL,    -- the last day of data that the run saw
    level          TEXT NOT NULL,    -- 'A' to 'D': the information that it started from
    is_group       INTEGER NOT NULL,
    created        TEXT NOT NULL,    -- UTC, as 2020-04-11T02:00:05Z
    stale          INTEGER NOT NULL, -- 1 if the data was already stale when the run was made
    stale_days     INTEGER NOT NULL, -- the age beyond which it counts as stale
    horizon_days   INTEGER NOT NULL,
    replications   INTEGER NOT NULL,
    seed           INTEGER NOT NULL,
    input_revision INTEGER NOT NULL,
    version        TEXT NOT NULL,    -- of the program
    settings       TEXT NOT NULL     -- all that shaped the run, as a config file
);
CREATE INDEX runs_by_site ON runs (site, scenario, as_of);

-- What is forecast. The first three are beds taken, and are called units.
CREATE TABLE measure_names (
    measure INTEGER PRIMARY KEY,
    name    TEXT NOT NULL
);
INSERT INTO measure_names VALUES
    (0, 'ward'), (1, 'icu'), (2, 'total'),
    (3, 'admissions'), (4, 'discharges'), (5, 'deaths'), -- summed since as_of
    (6, 'waiting_ward'), (7, 'waiting_icu'),             -- that night
    (8, 'diverted_ward'), (9, 'diverted_icu');           -- summed since as_of

-- `day` counts from as_of, which is 0. Means are kept in hundredths and chances in millionths,
-- since a small integer takes a quarter of the room of a REAL.
CREATE TABLE run_days (
    run_id             INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    measure            INTEGER NOT NULL,
    day                INTEGER NOT NULL,
    p5                 INTEGER NOT NULL,
    p50                INTEGER NOT NULL,
    p95                INTEGER NOT NULL,
    mean_hundredths    INTEGER NOT NULL,
    beds               INTEGER, -- this and the next two: only for a unit whose beds are set
    over_on_millionths INTEGER,
    over_by_millionths INTEGER,
    peak_on_millionths INTEGER, -- only for a unit
    PRIMARY KEY (run_id, measure, day)
) WITHOUT ROWID;

CREATE TABLE run_peaks (
    run_id              INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    measure             INTEGER NOT NULL,
    p5                  INTEGER NOT NULL,
    p50                 INTEGER NOT NULL,
    p95                 INTEGER NOT NULL,
    mean_hundredths     INTEGER NOT NULL,
    day_p5              INTEGER NOT NULL,
    day_p50             INTEGER NOT NULL,
    day_p95             INTEGER NOT NULL,
    day_mean_hundredths INTEGER NOT NULL,
    safe_beds           INTEGER NOT NULL,
    first_day_over      INTEGER,
    PRIMARY KEY (run_id, measure)
) WITHOUT ROWID;

-- Those of forecast.percentiles. `by_day` is a JSON array, from day 0.
CREATE TABLE run_percentiles (
    run_id  INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    measure INTEGER NOT NULL,
    percent REAL NOT NULL,
    by_day  TEXT NOT NULL,
    PRIMARY KEY (run_id, measure, percent)
) WITHOUT ROWID;

-- The run's resources.* settings: `amount` for every `per` of the measure.
CREATE TABLE run_resources (
    run_id  INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    name    TEXT NOT NULL,
    amount  REAL NOT NULL,
    per     REAL NOT NULL,
    measure INTEGER NOT NULL,
    PRIMARY KEY (run_id, name)
) WITHOUT ROWID;

CREATE TABLE run_parameters (
    run_id   INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    position INTEGER NOT NULL,
    part     TEXT NOT NULL,
    name     TEXT NOT NULL,
    value    REAL,
    low      REAL,
    high     REAL,
    count    REAL,
    source   TEXT NOT NULL,
    detail   TEXT NOT NULL,
    PRIMARY KEY (run_id, position)
) WITHOUT ROWID;

-- What the page draws: observed and fitted values at x = first_x, first_x + 1, ..., as JSON
-- arrays. x is days from as_of, or nights in a stay.
CREATE TABLE run_traces (
    run_id   INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    position INTEGER NOT NULL,
    name     TEXT NOT NULL,
    first_x  INTEGER NOT NULL,
    observed TEXT NOT NULL,
    fitted   TEXT NOT NULL,
    PRIMARY KEY (run_id, position)
);

CREATE TABLE run_warnings (
    run_id   INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    position INTEGER NOT NULL,
    warning  TEXT NOT NULL,
    PRIMARY KEY (run_id, position)
) WITHOUT ROWID;

-- Each site's newest baseline run: by as_of, then by run. `known` hops from site to site in the
-- index, so that years of runs do not slow it.
CREATE VIEW latest_runs AS
WITH RECURSIVE known (site) AS (
    SELECT min(site) FROM runs
    UNION ALL
    SELECT (SELECT min(site) FROM runs WHERE site > known.site) FROM known WHERE site IS NOT NULL)
SELECT runs.*
FROM known
CROSS JOIN runs ON runs.run_id = (
    SELECT run_id FROM runs WHERE site = known.site AND scenario = 'baseline'
    ORDER BY as_of DESC, run_id DESC LIMIT 1);

-- Beds taken, for every run, unit and day. `stale` is 1 if the run was made from stale data, or
-- has grown old since.
CREATE VIEW forecasts AS
SELECT site, as_of, date(as_of, day || ' days') AS date, name AS unit, p5, p50, p95,
       mean_hundredths / 100.0 AS mean, scenario, run_id, day AS days_ahead, level, is_group,
       stale OR as_of < date('now', 'localtime', -stale_days || ' days') AS stale
FROM runs CROSS JOIN run_days USING (run_id) CROSS JOIN measure_names USING (measure)
WHERE measure <= 2;

CREATE VIEW latest_forecast AS
SELECT forecasts.* FROM latest_runs CROSS JOIN forecasts USING (run_id);

-- The chance of needing more than `beds` on each day and by each day, and of peaking on it.
CREATE VIEW forecast_risks AS
SELECT site, as_of, date(as_of, day || ' days') AS date, name AS unit, beds,
       over_on_millionths / 1e6 AS p_over_on, over_by_millionths / 1e6 AS p_over_by,
       peak_on_millionths / 1e6 AS p_peak_on, scenario, run_id, day AS days_ahead
FROM runs CROSS JOIN run_days USING (run_id) CROSS JOIN measure_names USING (measure)
WHERE measure <= 2;

-- The most beds needed on any day, and when, both taken within each replication. `safe_beds` are
-- enough in 90% of them. `p_over` is the chance of running out by the horizon, and
-- `first_date_over` the median first day among the replications that do.
CREATE VIEW forecast_peaks AS
SELECT site, as_of, name AS unit, peak.p5, peak.p50, peak.p95,
       peak.mean_hundredths / 100.0 AS mean,
       date(as_of, day_p50 || ' days') AS peak_date,
       date(as_of, day_p5 || ' days') AS peak_date_p5,
       date(as_of, day_p95 || ' days') AS peak_date_p95,
       safe_beds, over_by_millionths / 1e6 AS p_over,
       date(as_of, first_day_over || ' days') AS first_date_over, scenario, run_id
FROM runs CROSS JOIN run_peaks AS peak USING (run_id)
CROSS JOIN run_days USING (run_id, measure) CROSS JOIN measure_names USING (measure)
WHERE day = horizon_days;

-- Those of forecast.percentiles, for every run, unit and day.
CREATE VIEW forecast_percentiles AS
SELECT site, as_of, date(as_of, day.key || ' days') AS date, name AS unit, percent,
       day.value AS value, scenario, run_id, day.key AS days_ahead
FROM runs CROSS JOIN run_percentiles USING (run_id) CROSS JOIN measure_names USING (measure)
CROSS JOIN json_each(by_day) AS day;

-- Admissions, discharges, deaths, waits and diversions, where the run forecast them.
CREATE VIEW forecast_measures AS
SELECT site, as_of, date(as_of, day || ' days') AS date, name AS measure, p5, p50, p95,
       mean_hundredths / 100.0 AS mean, scenario, run_id, day AS days_ahead
FROM runs CROSS JOIN run_days USING (run_id) CROSS JOIN measure_names USING (measure)
WHERE run_days.measure > 2;

-- Percentiles are rounded up to whole items; the mean is of the need before rounding.
CREATE VIEW forecast_resources AS
SELECT site, as_of, date(as_of, day || ' days') AS date, name AS resource,
       CAST(p5 * amount / per + 0.999999 AS INTEGER) AS p5,
       CAST(p50 * amount / per + 0.999999 AS INTEGER) AS p50,
       CAST(p95 * amount / per + 0.999999 AS INTEGER) AS p95,
       CAST(mean_hundredths * amount / per + 0.5 AS INTEGER) / 100.0 AS mean,
       scenario, run_id, day AS days_ahead
FROM runs CROSS JOIN run_resources USING (run_id) CROSS JOIN run_days USING (run_id, measure);

-- What was fitted, fixed or assumed. `low` and `high` are a 95% interval, and `count` the
-- observations behind the value.
CREATE VIEW forecast_parameters AS
SELECT site, as_of, part, name, value, low, high, count, source, detail, scenario, run_id
FROM runs CROSS JOIN run_parameters USING (run_id);

CREATE VIEW forecast_warnings AS
SELECT site, as_of, warning, scenario, run_id
FROM runs CROSS JOIN run_warnings USING (run_id);

-- Each forecast day whose census has since come in. `error` is p50 less the census, and
-- `naive_error` the same for "same as today". `wis` is the weighted interval score in beds (twice
-- the mean pinball loss of the three percentiles), and `covered` is 1 within p5 to p95.
CREATE VIEW forecast_scores AS
SELECT run_id, site, scenario, as_of, date, unit, days_ahead, p5, p50, p95, observed,
       p50 - observed AS error,
       (((observed < p5) - 0.05) * (p5 - observed) + ((observed < p50) - 0.5) * (p50 - observed)
        + ((observed < p95) - 0.95) * (p95 - observed)) * 2 / 3 AS wis,
       observed BETWEEN p5 AND p95 AS covered,
       first_census - observed AS naive_error
FROM (
    SELECT runs.run_id, runs.site, scenario, as_of, counts.date, name AS unit,
           ahead.day AS days_ahead, ahead.p5, ahead.p50, ahead.p95, start.p50 AS first_census,
           CASE ahead.measure WHEN 0 THEN ward WHEN 1 THEN icu ELSE hospitalized END AS observed
    FROM runs
    CROSS JOIN measure_names AS units ON units.measure <= 2
    CROSS JOIN run_days AS start
        ON (start.run_id, start.measure, start.day) = (runs.run_id, units.measure, 0)
    CROSS JOIN run_days AS ahead
        ON (ahead.run_id, ahead.measure) = (runs.run_id, units.measure) AND ahead.day > 0
    CROSS JOIN daily_counts AS counts
        ON counts.site = runs.site AND counts.date = date(as_of, ahead.day || ' days'))
WHERE observed IS NOT NULL;
