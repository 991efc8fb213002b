-- Version 2 of the daemon's records.

-- Exactly one row. The counts only go up: whoever finishes a piece of work that the published files
-- should show adds one, and the daemon publishes when they differ from those in `publication`.
CREATE TABLE service (
    one           INTEGER PRIMARY KEY CHECK (one = 1),
    first_started TEXT,             -- when a daemon first ran on this database; NULL if none has
    copy_asked    INTEGER NOT NULL, -- changes that only the public copy shows: scenarios
    pages_asked   INTEGER NOT NULL  -- changes to the baselines, which every published file shows
);
ALTER TABLE publication ADD COLUMN copy_asked INTEGER NOT NULL DEFAULT 0;
ALTER TABLE publication ADD COLUMN pages_asked INTEGER NOT NULL DEFAULT 0;

-- What version 1 had yet to publish is still owed.
INSERT INTO service VALUES (
    1,
    (SELECT min(time) FROM (SELECT finished AS time FROM rounds UNION ALL SELECT time FROM errors)),
    (SELECT max(run_id) FROM runs) IS NOT (SELECT run_id FROM publication),
    (SELECT max(run_id) FROM runs WHERE scenario = 'baseline')
        IS NOT (SELECT nullif(baseline_run_id, 0) FROM publication));

-- 1 if it stored no run, or could not wait for the inbox. New data then brings another round.
ALTER TABLE rounds ADD COLUMN provisional INTEGER NOT NULL DEFAULT 0;
UPDATE rounds SET provisional = 1 WHERE runs = 0;

-- 1 if it tells of an export that could not be used: one that was rejected, or left in the inbox.
ALTER TABLE errors ADD COLUMN unused_export INTEGER NOT NULL DEFAULT 0;
UPDATE errors SET unused_export = 1
WHERE step = 'ingest' AND (message GLOB 'rejected*' OR message GLOB 'left in the inbox*');
CREATE INDEX unused_exports ON errors (error_id) WHERE unused_export;
