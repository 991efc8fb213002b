-- Version 2 of stored forecasts. As before, query `runs` and the views.

-- 'parametric' or 'multistate'. NULL for a group, each of whose sites has its own.
ALTER TABLE runs ADD COLUMN stay_model TEXT;
UPDATE runs SET stay_model = (
    SELECT detail FROM run_parameters
    WHERE run_id = runs.run_id AND part = 'stays' AND name = 'model');
