"""The page of a study that asks for next to nothing."""

from tests.workflow.studies import compute, small_study, write_record, write_study


def test_a_study_with_no_site_limit_or_scheme_has_a_page(tmp_path):
    write_record(tmp_path / "a.txt", seed=0)
    study = {"building": small_study()["building"], "levels": {"one": {"pga": 1}}, "records": {"sources": "a.txt"}}
    compute(write_study(tmp_path, study | {"name": "plain", "report": {"dpi": 60}}), tmp_path / "results", skip=())
    assert "UNCHECKED" in (tmp_path / "results" / "plain" / "report.html").read_text(encoding="utf-8")
