"""A setting with an outline for each year or survey."""

import json

import pytest

from crabwise.core import InputError
from crabwise.core.analysis.setting_kinds import ShapesByLabel
from crabwise.core.importers.setting_files import read_setting

AREAS = ShapesByLabel(label="Areas", default=(), help="", source="", properties=("prey", "year"))
RING = ((0.0, 0.0), (1.0, 0.0), (0.0, 1.0))


def read(folder, *properties):
    geometry = {"type": "Polygon", "coordinates": [RING]}
    features = [{"type": "Feature", "geometry": geometry, "properties": p} for p in properties]
    path = folder / "areas.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return read_setting(AREAS, path)


def test_features_are_gathered_by_their_properties(tmp_path):
    found = read(tmp_path, {"Year": 2011}, {"year": 2011.0}, {"year": 2009, "prey": "Crab"})
    assert found == (("2011", ((RING,), (RING,))), ("Crab, 2009", ((RING,),)))
    assert AREAS.checked(json.loads(json.dumps(found))) == found


def test_a_feature_must_say_what_it_is_for(tmp_path):
    with pytest.raises(InputError, match=r"2 of areas\.geojson needs the property “prey” or"):
        read(tmp_path, {"year": 2011}, None)


def test_an_empty_outline_is_none_and_text_is_refused():
    assert AREAS.checked({2009: (), 2011: [[RING]]}) == (("2011", ((RING,),)),)
    with pytest.raises(InputError, match="must be outlines, each with its prey or year"):
        AREAS.checked("ab,cd")
