"""In a study, a count with feedback takes the new battery from the duty's own count."""

import pandas as pd
import pytest
import yaml

from cellspan import predict_lifetime, read_record, simulate_duty
from cellspan.run.direct import run_in_process
from cellspan.study.load import load_study

RECORD = {"kind": "frequency", "synthetic": {"area": "nordic", "days": 2}}
DUTY = {"service": "fcr-n", "energy_kwh": 900, "power_kw": 1000}


@pytest.mark.parametrize(
    ("keys", "builds_on_it"),
    [({}, True), ({"min_depth": 0.01}, False), ({"heating": {"rise_c_at_1c": 8}}, False)],
)
def test_it_is_the_count_that_a_lifetime_makes_alone(tmp_path, keys, builds_on_it):
    study = {
        "records": {"grid": RECORD},
        "duties": {"fcr": {"record": "grid", **DUTY}},
        "lifetimes": {"lfp": {"duty": "fcr", **keys}},
    }
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
    in_study = run_in_process(load_study(tmp_path / "study.yaml"))[-1]
    alone = predict_lifetime(simulate_duty(read_record(**RECORD), **DUTY), **keys)

    found, expected = in_study.inputs["cycles"], alone.inputs["cycles"]
    assert ("as_new" in found.inputs) == builds_on_it
    assert found.levels["soh"].tolist() == [1, 0.95, 0.9, 0.85, 0.8]
    for name, table in expected.tables.items():
        pd.testing.assert_frame_equal(found.tables[name], table)
    assert in_study.summary == alone.summary
    assert in_study.caveats == alone.caveats
