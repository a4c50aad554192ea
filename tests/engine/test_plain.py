from dataclasses import dataclass
import json
import math

import numpy as np
import pytest

from heat_horizon.engine.billing.peaks import SteppedFee
from heat_horizon.engine.comfort.wishes import Wishes
from heat_horizon.engine.decision import Activity, Reason
from heat_horizon.engine.history import History
from heat_horizon.engine.plain import from_plain, to_plain
from heat_horizon.engine.situation import BillingPeriod, Setting


@dataclass
class Sample:
    by_room: dict[str, tuple[Reason, ...]]
    billing: BillingPeriod | None
    reading: float


def through_json(value):
    return from_plain(type(value), json.loads(json.dumps(to_plain(value), allow_nan=False)))


def test_nested_values_come_back_with_their_types():
    fee = SteppedFee(from_kw=(0, 2), fees=(100, 200), local_hours=(7, 20))
    sample = Sample({"a": (Reason(Activity.IDLE, 5),)}, BillingPeriod(0, 9, fee), math.inf)
    assert through_json(sample) == sample


def test_arrays_keep_shape_type_and_gaps():
    history = History.build(600, 2, ("a",), temperature_c=np.array([[20.1], [np.nan]]))
    back = through_json(history)
    np.testing.assert_array_equal(back.temperature_c, history.temperature_c, strict=True)
    np.testing.assert_array_equal(back.disturbed, history.disturbed, strict=True)


def test_a_missing_field_takes_its_default():
    assert from_plain(Setting, {"on": True, "setpoint_c": 21}) == Setting(True, 21.0, None)


@pytest.mark.parametrize("plain", [None, [], {"on": True}, {"on": True, "setpoint_c": None}])
def test_data_of_another_shape_is_refused(plain):
    with pytest.raises(ValueError, match="not a stored Setting"):
        from_plain(Setting, plain)


def test_a_list_is_not_taken_for_a_value_with_only_defaults():
    with pytest.raises(ValueError, match="list in place of Wishes"):
        from_plain(Wishes, [5])
