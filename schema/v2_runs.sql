-- Version 2 of stored forecasts. As before, query `runs` and the views.

-- 'parametric' or 'multistate'. NULL for a group, each of whose sites has its own.
ALTER TABLE runs ADD COLUMN stay_model TEXT;
UPDATE runs SET stay_model = (
    SELECT detail FROM run_parameters
    WHERE run_id = runs.run_id AND part = 'stays' AND name = 'model');

-- The chance of running out that the run's room allows on any night. NULL if it has no room.
ALTER TABLE runs ADD COLUMN room_risk REAL;

-- What each `measure` of a run stands for in run_days, run_peaks and run_percentiles. 0 to 2 are
-- the census of the classes, as ever. Those from 100 on are the run's own, and since measure_names
-- lacks them, no view of version 1 shows them.
CREATE TABLE run_series (
    run_id   INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    measure  INTEGER NOT NULL,
    quantity TEXT NOT NULL, -- 'census' or 'outliers' that night; 'admissions' or 'discharges' that day
    class    TEXT NOT NULL, -- 'ward', 'icu' or 'total'
    unit     TEXT,          -- without named units, the ward and the ICU are the run's units
    stream   TEXT,
    room_limited_by TEXT,   -- of a unit's census: the other unit or class that mostly limits its room
    PRIMARY KEY (run_id, measure)
) WITHOUT ROWID;
INSERT INTO run_series
SELECT run_id, measure, 'census', name, name, NULL, NULL
FROM run_peaks JOIN measure_names USING (measure) WHERE measure < 2;

-- As in version 1, but a figure that would give away a withheld count can be NULL.
CREATE TEMP TABLE old_peaks AS SELECT * FROM run_peaks;
DROP TABLE run_peaks;
CREATE TABLE run_peaks (
    run_id              INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    measure             INTEGER NOT NULL,
    p5                  INTEGER,
    p50                 INTEGER,
    p95                 INTEGER,
    mean_hundredths     INTEGER,
    day_p5              INTEGER NOT NULL,
    day_p50             INTEGER NOT NULL,
    day_p95             INTEGER NOT NULL,
    day_mean_hundredths INTEGER NOT NULL,
    safe_beds           INTEGER NOT NULL,
    first_day_over      INTEGER,
    PRIMARY KEY (run_id, measure)
) WITHOUT ROWID;
INSERT INTO run_peaks SELECT * FROM old_peaks;
DROP TABLE old_peaks;

-- Planned admissions on each day from 1 on, where `measure` is a unit's census.
CREATE TABLE run_room (
    run_id  INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    measure INTEGER NOT NULL,
    day     INTEGER NOT NULL,
    booked  REAL,    -- NULL without a booking list
    extra   INTEGER, -- NULL where no bed limits them
    PRIMARY KEY (run_id, measure, day)
) WITHOUT ROWID;

-- `amount` for every `per` patients, where `measure` is a unit's census.
CREATE TABLE run_unit_resources (
    run_id  INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    measure INTEGER NOT NULL,
    name    TEXT NOT NULL,
    amount  REAL NOT NULL,
    per     REAL NOT NULL,
    PRIMARY KEY (run_id, measure, name)
) WITHOUT ROWID;

-- The days of each of run_series, from which the views below are cut.
CREATE VIEW run_series_days AS
SELECT site, as_of, date(as_of, day || ' days') AS date, quantity, class, unit, stream,
       p5, p50, p95, mean_hundredths, mean_hundredths / 100.0 AS mean, beds,
       over_on_millionths / 1e6 AS p_over_on, over_by_millionths / 1e6 AS p_over_by,
       peak_on_millionths / 1e6 AS p_peak_on, scenario, run_id, measure, day AS days_ahead,
       is_group, stale OR as_of < date('now', 'localtime', -stale_days || ' days') AS stale
FROM runs CROSS JOIN run_series USING (run_id) CROSS JOIN run_days USING (run_id, measure);

-- Beds taken in each unit. Its beds are also in `forecasts`, under its class and the total.
CREATE VIEW unit_forecasts AS
SELECT site, as_of, date, unit, p5, p50, p95, mean, class, scenario, run_id, days_ahead, is_group,
       stale
FROM run_series_days WHERE quantity = 'census' AND unit IS NOT NULL;

-- Beds taken by each stream's patients. `unit` is 'ward', 'icu' or 'total'.
CREATE VIEW stream_forecasts AS
SELECT site, as_of, date, class AS unit, p5, p50, p95, mean, stream, scenario, run_id, days_ahead,
       stale
FROM run_series_days WHERE quantity = 'census' AND stream IS NOT NULL;

-- Each day's own admissions to the hospital and discharges from it, deaths included; and with
-- beds.limit, the outliers that night.
CREATE VIEW forecast_flows AS
SELECT site, as_of, date, quantity AS measure, p5, p50, p95, mean, scenario, run_id, days_ahead
FROM run_series_days WHERE quantity <> 'census' AND unit IS NULL AND stream IS NULL;

-- The same for each unit, with moves from and to other units.
CREATE VIEW unit_flows AS
SELECT site, as_of, date, unit, quantity AS measure, p5, p50, p95, mean, scenario, run_id,
       days_ahead
FROM run_series_days WHERE quantity <> 'census' AND unit IS NOT NULL;

CREATE VIEW stream_flows AS
SELECT site, as_of, date, stream, quantity AS measure, p5, p50, p95, mean, scenario, run_id,
       days_ahead
FROM run_series_days WHERE quantity <> 'census' AND stream IS NOT NULL;

-- The next four are forecast_risks, _peaks, _percentiles and _resources for each unit.
CREATE VIEW unit_risks AS
SELECT site, as_of, date, unit, beds, p_over_on, p_over_by, p_peak_on, scenario, run_id, days_ahead
FROM run_series_days WHERE quantity = 'census' AND unit IS NOT NULL;

CREATE VIEW unit_peaks AS
SELECT site, as_of, unit, peak.p5, peak.p50, peak.p95, peak.mean_hundredths / 100.0 AS mean,
       date(as_of, day_p50 || ' days') AS peak_date,
       date(as_of, day_p5 || ' days') AS peak_date_p5,
       date(as_of, day_p95 || ' days') AS peak_date_p95,
       safe_beds, over_by_millionths / 1e6 AS p_over,
       date(as_of, first_day_over || ' days') AS first_date_over, scenario, run_id
FROM runs CROSS JOIN run_series USING (run_id) CROSS JOIN run_peaks AS peak USING (run_id, measure)
CROSS JOIN run_days USING (run_id, measure)
WHERE unit IS NOT NULL AND day = horizon_days;

CREATE VIEW unit_percentiles AS
SELECT site, as_of, date(as_of, day.key || ' days') AS date, unit, percent, day.value AS value,
       scenario, run_id, day.key AS days_ahead
FROM runs CROSS JOIN run_series USING (run_id) CROSS JOIN run_percentiles USING (run_id, measure)
CROSS JOIN json_each(by_day) AS day
WHERE unit IS NOT NULL;

CREATE VIEW unit_resources AS
SELECT site, as_of, date, unit, name AS resource,
       CAST(p5 * amount / per + 0.999999 AS INTEGER) AS p5,
       CAST(p50 * amount / per + 0.999999 AS INTEGER) AS p50,
       CAST(p95 * amount / per + 0.999999 AS INTEGER) AS p95,
       CAST(mean_hundredths * amount / per + 0.5 AS INTEGER) / 100.0 AS mean,
       scenario, run_id, days_ahead
FROM run_series_days JOIN run_unit_resources USING (run_id, measure);

-- `room` is how many more planned patients can be booked into a unit for that day or, if it is
-- negative, how many should move, to keep the chance of running out within `risk` on every night.
-- All the rows of a run hold together.
CREATE VIEW forecast_room AS
SELECT site, as_of, date(as_of, day || ' days') AS date, unit, extra AS room, booked,
       room_risk AS risk, room_limited_by AS limited_by, scenario, run_id, day AS days_ahead
FROM runs CROSS JOIN run_series USING (run_id) CROSS JOIN run_room USING (run_id, measure);

-- forecast_scores for each unit.
CREATE VIEW unit_scores AS
SELECT run_id, site, scenario, as_of, date, unit, days_ahead, p5, p50, p95, observed,
       p50 - observed AS error,
       (((observed < p5) - 0.05) * (p5 - observed) + ((observed < p50) - 0.5) * (p50 - observed)
        + ((observed < p95) - 0.95) * (p95 - observed)) * 2 / 3 AS wis,
       observed BETWEEN p5 AND p95 AS covered,
       first_census - observed AS naive_error
FROM (
    SELECT ahead.*,
           (SELECT p50 FROM run_days
            WHERE (run_id, measure, day) = (ahead.run_id, ahead.measure, 0)) AS first_census,
           CASE ahead.measure WHEN 0 THEN counts.ward WHEN 1 THEN counts.icu ELSE (
               SELECT iif(unit_days.date IS NULL, 0, census)
               FROM site_units LEFT JOIN unit_days
                   ON (unit_days.site, unit_days.unit, unit_days.date)
                      = (ahead.site, ahead.unit, ahead.date)
               WHERE (site_units.site, site_units.unit) = (ahead.site, ahead.unit)) END AS observed
    FROM run_series_days AS ahead CROSS JOIN daily_counts AS counts USING (site, date)
    WHERE quantity = 'census' AND unit IS NOT NULL AND days_ahead > 0)
WHERE observed IS NOT NULL;
