import os
import subprocess
import sys
import zipfile

from hatchling.builders.wheel import WheelBuilder

from tests.cases import ROOT


def test_a_wheel_carries_its_rules_and_runs_from_any_folder(tmp_path):
    with zipfile.ZipFile(
        next(WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"]))
    ) as wheel:
        wheel.extractall(tmp_path / "site")
    sources = [*ROOT.glob("rules/**/*.*"), *ROOT.glob("cci_asp/io/report/report.*")]
    sources += [*ROOT.glob("cci_asp/audit/atlas/data/*"), *ROOT.glob("cci_asp/audit/*/*.json")]
    shipped = (path.relative_to(ROOT).as_posix().removeprefix("cci_asp/") for path in sources)
    assert all((tmp_path / "site" / "cci_asp" / name).is_file() for name in shipped)

    def command(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        line = [sys.executable, "-m", "cci_asp", *arguments]
        return subprocess.check_output(line, cwd=tmp_path, env=environment, text=True)

    (tmp_path / "g.txt").write_text("A -> C\nB -> C\nC -> D\n")
    assert str(tmp_path / "site" / "cci_asp" / "rules") in command("rules")
    assert "C --> D" in command("oracle", "g.txt")
    command("examples", "tour")
    assert "insomnia --- fatigue" in command("discover", "tour/data.csv")
    assert (tmp_path / "tour" / "notebooks" / "rule.ipynb").is_file()
