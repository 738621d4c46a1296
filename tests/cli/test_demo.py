import ppred


def test_the_demo_makes_a_field_runs_it_and_names_its_report(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = cli("demo")
    assert outcome.code == 0
    result = ppred.open_result("ppred-demo/out")
    assert f"selected: {result.metrics['selected']}" in outcome.out
    assert str(result.path / "report.html") in outcome.out
    assert "is incomplete" not in (result.path / "report.html").read_text("utf-8")
    scores = result.metrics["methods"][result.metrics["selected"]], result.metrics["baselines"]
    assert 2 * scores[0]["blind"]["rmse"] < scores[1]["depth_trend"]["blind"]["rmse"]
