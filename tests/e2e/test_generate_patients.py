"""Synthetic patients against the figures of Marin-Garcia et al. (2021), typed from the paper."""

import configparser
import io
from itertools import pairwise

import numpy as np
import pytest
from conftest import ROOT

TABLE_6 = """Id AgeRange Gender HTA Diabetes COPD Cardio Kidney Cancer Obesity Pregnacy Smoking
    ComorbidityIndex Path NIMVneeds IMVneeds Postneeds RecoveredExitus SevereSymDate NIMVneedDate
    IMVneedsDate PostImvNeedsDate DateOfDischarge DaysObs DaysNIMV DaysIMV DaysPostIMV
    DaysInHospital"""
COLUMNS = TABLE_6.split()
DATES, DAYS = COLUMNS[18:23], COLUMNS[23:27]
COMORBIDITIES = {
    "HTA": ("hypertension", 0.129),
    "Diabetes": ("diabetes", 0.177),
    "COPD": ("copd", 0.116),
    "Cardio": ("cardio", 0.285),
    "Kidney": ("kidney", 0.0262),
    "Cancer": ("cancer", 0.0329),
    "Obesity": ("obesity", 0.169),
    "Pregnacy": ("pregnancy", 0),
    "Smoking": ("smoking", 0.23),
}
# Age: its share (Figure 8), its odds ratio (Table 5), and the shares of R1 to R4 (Table 3).
AGES = {
    5: (0.0044, 1, (0.951, 0.022, 0.022, 0.004)),
    15: (0.0057, 1.30480229, (0.937, 0.028, 0.028, 0.007)),
    25: (0.0214, 0.9797155, (0.952, 0.019, 0.019, 0.010)),
    35: (0.0465, 1.40670649, (0.933, 0.028, 0.028, 0.012)),
    45: (0.1041, 1.89360647, (0.911, 0.033, 0.033, 0.022)),
    55: (0.1529, 2.84114916, (0.873, 0.038, 0.038, 0.052)),
    65: (0.1800, 4.40149159, (0.816, 0.035, 0.035, 0.115)),
    75: (0.2019, 6.81109535, (0.741, 0.014, 0.014, 0.232)),
    85: (0.2831, 18.7935023, (0.509, 0.001, 0.001, 0.489)),
}
# Path: whether it has each of the four stages, and whether it ends in recovery (Table 1).
TABLE_1 = {1: (1, 0, 0, 0, 1), 2: (1, 1, 0, 1, 1), 3: (1, 1, 1, 1, 1), 4: (1, 1, 1, 0, 0)}


def generate(bedcast, *args, patients=200_000, **opts):
    text = bedcast.run("generate", "--layout=paper", f"--patients={patients}", *args, **opts).stdout
    assert text[: text.index("\n")].split(",") == COLUMNS
    types = [(name, "datetime64[D]" if name in DATES else float) for name in COLUMNS]
    rows = np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1, dtype=types)
    assert np.array_equal(rows["Id"], np.arange(1, patients + 1))
    return rows


def parameter(key):
    file = configparser.ConfigParser()
    file.read(ROOT / "config" / "generator.ini")
    return np.array(file["generate"][key].split(","), dtype=float)


def path_shares(age):
    return np.array(AGES[age][2]) / sum(AGES[age][2])


def path_counts(rows):
    return np.bincount(rows["Path"].astype(int), minlength=5)[1:]


def assert_share(flags, share):
    assert abs(flags.mean() - share) <= 4.5 * np.sqrt(share * (1 - share) / len(flags))


def assert_paths_rise_with_risk(rows):
    risks = [rows["ComorbidityIndex"][rows["Path"] == path] for path in np.unique(rows["Path"])]
    assert len(risks) == 4
    assert all(milder.max() <= worse.min() for milder, worse in pairwise(risks))


def assert_rows_are_consistent(rows):
    for (start, end), days in zip(pairwise(DATES), DAYS, strict=True):
        assert np.array_equal((rows[end] - rows[start]).astype(int), rows[days])
    assert np.array_equal(sum(rows[days] for days in DAYS), rows["DaysInHospital"])
    assert np.array_equal(rows["SevereSymDate"], np.sort(rows["SevereSymDate"]))
    for path, expected in TABLE_1.items():
        own = rows[rows["Path"] == path]
        assert (np.sign([own[days] for days in DAYS]).T == expected[:4]).all()
        assert (np.array([own[flag] for flag in COLUMNS[14:18]]).T == expected[1:]).all()


def test_the_basic_model_matches_every_parameter(bedcast):
    rows = generate(bedcast, "--model", "basic")
    assert_rows_are_consistent(rows)
    assert_share(rows["Gender"] == 0, 0.5454)
    risk = np.where(rows["Gender"] == 0, 1.85, 1)
    for column, (name, share) in COMORBIDITIES.items():
        assert_share(rows[column], share)
        risk *= parameter(f"odds_{name}") ** rows[column]
    assert_share(rows["Cardio"] * rows["Smoking"] * rows["Gender"], 0.285 * 0.23 * 0.4546)

    for index, (age, (share, odds, _)) in enumerate(AGES.items()):
        aged = rows["AgeRange"] == age
        assert_share(aged, share)
        assert np.allclose(rows["ComorbidityIndex"][aged], risk[aged] * odds, rtol=1e-7)
        for path, stages in TABLE_1.items():
            assert_share(rows["Path"][aged] == path, path_shares(age)[path - 1])
            for stage in np.flatnonzero(stages[:4]):
                key = f"days_r{path}_{['observation', 'nimv', 'imv', 'post'][stage]}"
                mean = np.broadcast_to(parameter(key), len(AGES))[index]
                days = rows[DAYS[stage]][aged & (rows["Path"] == path)]
                assert abs(days.mean() - mean) <= 4.5 * np.sqrt(mean / len(days)), key


def test_model_a_orders_paths_by_risk_over_everyone(bedcast):
    rows = generate(bedcast, "--model", "a")
    assert_rows_are_consistent(rows)
    assert_paths_rise_with_risk(rows)
    expected = sum(np.sum(rows["AgeRange"] == age) * path_shares(age) for age in AGES)
    assert np.abs(path_counts(rows) - expected).max() <= 1


def test_model_b_orders_paths_within_each_age_and_keeps_table_3(bedcast):
    rows = generate(bedcast, "--model", "b", settings={"generate.durations": "weibull"})
    assert_rows_are_consistent(rows)
    for age in AGES:
        own = rows[rows["AgeRange"] == age]
        assert_paths_rise_with_risk(own)
        assert np.abs(path_counts(own) - len(own) * path_shares(age)).max() <= 1


def test_the_models_share_their_people_and_admission_days(bedcast):
    basic, a, b = (generate(bedcast, "--model", m, patients=500) for m in ("basic", "a", "b"))
    same = [*COLUMNS[:13], "SevereSymDate"]
    assert basic[same].tolist() == a[same].tolist() == b[same].tolist()
    assert basic["Path"].tolist() != a["Path"].tolist() != b["Path"].tolist()


def test_only_women_of_the_given_ages_are_pregnant(bedcast):
    rows = generate(bedcast, patients=20_000, settings={"generate.share_pregnancy": 0.2})
    able = (rows["Gender"] == 1) & np.isin(rows["AgeRange"], [15, 25, 35, 45])
    assert_share(rows["Pregnacy"][able], 0.2)
    assert not rows["Pregnacy"][~able].any()


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("share_age", "0.1,0.1,0.1,0.1,0.1,0.1,0.1,0.1,0.1", "sum to 0.9"),
        ("share_age", "0.5,0.5", "needs 9 numbers"),
        ("share_age", "1", "needs 9 numbers"),
        ("share_r3", "0.022,0.028,0.019,0.028,0.033,0.038,0.035,0.2,0.001", "at age 75"),
        ("share_r1", "95,94,95,93,91,87,82,74,51", "'95' is not a number from 0 to 1"),
        ("share_male", "54", "from 0 to 1"),
        ("odds_cancer", "-1", "'-1'"),
        ("odds_age", "1,1,1,1,1,1,1,1,1,1", "has 10"),
        ("ages", "5,15,25,35,45,55,65,85,75", "must rise"),
        ("ages", "30,70", "needs 2 numbers"),
        ("ages", ",", "has 0"),
        ("pregnancy_ages", "49,15", "lower age"),
        ("days_r3_imv", "-4", "'-4' is not a number"),
        ("days_r3_imv", "6,6,7,7,8,8,8,8,nan", "'nan'"),
        ("days_r2_post", "5,6", "has 2"),
        ("days_r4_nimv", "0.5", "at least a day"),
        ("days_r1_observation", "0", "no stage left"),
        ("weibull_shape", "0", "'0'"),
        ("patients", "0", "'0'"),
        ("waves", "2021-01-22:40", "DATE:PEAK:WIDTH"),
        ("waves", "2021-01-22:-40:90", "DATE:PEAK:WIDTH"),
        ("rate", "0", "no admissions"),
        ("weekdays", "1,1,1,1,1", "needs 7 numbers"),
        ("weekdays", "0,0,0,0,0,0,0", "no day"),
        ("from", "2020-02-30", "not a date"),
        ("from", "2022-01-01", "is before"),
        ("to", "2900-01-01", "hundred years"),
    ],
)
def test_a_bad_parameter_is_named_and_nothing_is_written(bedcast, key, value, cause):
    done = bedcast.run("generate", "--out=x.csv", settings={f"generate.{key}": value}, status=2)
    assert f"generate.{key}" in done.stderr and cause in done.stderr
    assert not list(bedcast.folder.iterdir())
