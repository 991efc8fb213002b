-- What the daemon has done, so that it can carry on after a restart and `status` can tell.
-- Times are UTC, as 2020-04-11T02:00:05Z.

-- Each finished round of forecasts for every site.
CREATE TABLE rounds (
    round_id       INTEGER PRIMARY KEY,
    night          TEXT,             -- the local date that it was due; NULL if an ingest caused it
    finished       TEXT NOT NULL,
    input_revision INTEGER NOT NULL, -- the newest when it began
    runs           INTEGER NOT NULL, -- stored
    failures       INTEGER NOT NULL  -- sites and scenarios that gave no run; `errors` says why
);
CREATE INDEX rounds_by_night ON rounds (night);

-- The newest round and runs that the published files reflect. At most one row.
CREATE TABLE publication (
    one             INTEGER PRIMARY KEY CHECK (one = 1),
    published       TEXT NOT NULL,
    round_id        INTEGER NOT NULL,
    run_id          INTEGER NOT NULL,
    baseline_run_id INTEGER NOT NULL
);

-- The daemon often looks for the newest baseline, which may lie behind any number of scenarios.
CREATE INDEX baseline_runs ON runs (run_id) WHERE scenario = 'baseline';

-- What went wrong while nobody was watching.
CREATE TABLE errors (
    error_id INTEGER PRIMARY KEY,
    time     TEXT NOT NULL,
    step     TEXT NOT NULL, -- 'ingest', 'forecast', 'publish', 'command', 'prune' or 'reload'
    message  TEXT NOT NULL
);

-- Has a row only in a public copy (`export --out FILE.db`), to which bedcast never writes.
CREATE TABLE public_copy (
    made TEXT NOT NULL
);
