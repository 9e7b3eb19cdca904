import re

from sim3d.exporting.kinds import KINDS


def test_help_states_only_defaults_that_tell_something(cli):
    defaults = re.findall(r"\[default: (.*?)\]", cli("render", "--help").out)
    assert "1280x720" in defaults
    assert not {"", "()", "False", "None"} & set(defaults)


def test_the_help_of_export_names_every_format(cli):
    named = re.findall(r"\.\w+", cli("export", "--help").out)
    assert set(KINDS) - set(named) == {"", ".stp"}  # a folder, and the short spelling of .step
