"""A file that cannot be trusted is refused with a message, never half read."""

import random

import pytest

from sae_engine.storage import archive, load_project, project_from_bytes, project_to_bytes
from sae_engine.support.problems import InputError

CHARTS = "results.report.sections.0.charts"
COLUMN = "results.report.records.columns.1"


def refusal(data):
    with pytest.raises(InputError) as caught:
        project_from_bytes(data)
    return caught.value.problem


def setting(path, value, **header):
    def change(document, files):
        document.update(header)
        *parents, last = (int(step) if step.isdigit() else step for step in path.split("."))
        for step in parents:
            document = document[step]
        document[last] = value

    return change


def places(value, path=""):
    children = value.items() if isinstance(value, dict) else enumerate(value)
    for step, child in children:
        yield f"{path}{step}"
        if isinstance(child, dict | list):
            yield from places(child, f"{path}{step}.")


def test_a_file_cut_short_anywhere_is_damaged(project):
    data = project_to_bytes(project)
    assert {refusal(data[:end]).name for end in range(0, len(data), 97)} == {"damaged-study"}


def test_a_changed_byte_is_noticed_or_harmless(project, plain):
    data, chance, refused = project_to_bytes(project), random.Random(1), 0
    for _ in range(300):
        changed = bytearray(data)
        changed[chance.randrange(len(data))] ^= chance.randrange(1, 256)
        try:
            assert plain(project_from_bytes(bytes(changed))) == plain(project)
        except InputError:
            refused += 1
    assert refused > 200


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("format", "other", "does not describe a study"),
        ("version", "1", "which version"),
        ("version", 0, "which version"),
        ("study.seed", "1", "study.seed holds the wrong kind"),
        ("study.seed", True, "study.seed holds the wrong kind"),
        ("study.seed", 1.5, "study.seed holds the wrong kind"),
        ("study.sizes", "20%", "study.sizes holds the wrong kind"),
        ("study.job", "dance", "study.job is an unknown choice"),
        ("study.colour", 1, "study.colour is an unknown field"),
        ("study.domains.renamed.0", ["a"], "renamed[0] holds the wrong kind"),
        ("study.reading.arb_limit", 2**60 + 1, "arb_limit holds the wrong kind"),
        ("inputs", {}, "inputs.table is missing"),
        ("inputs.table", "data/other", "are missing"),
        (f"{CHARTS}.0.type", "os.system", "unknown type"),
        (f"{CHARTS}.1.categories", ["one"], "do not fit"),
        (f"{CHARTS}.2.values.shape", [10**9, 10**9], "wrong number of values"),
        (f"{CHARTS}.2.values.shape", [2, 4], "do not fit"),
        (f"{COLUMN}.values.column", 9, "are missing"),
        (f"{COLUMN}.values.column", 0, "do not fit"),
        (f"{COLUMN}.tones.column", 0, "wrong kind"),
    ],
)
def test_a_wrong_value_is_named(edited, path, value, words):
    problem = refusal(edited(setting(path, value)))
    assert problem.name == "damaged-study"
    assert words in problem.message


def test_no_wrong_value_escapes_as_another_error(edited):
    paths, chance, refused = [], random.Random(2), 0
    edited(lambda document, files: paths.extend(places(document)))
    for path in chance.sample(paths, 150):
        try:
            project_from_bytes(edited(setting(path, chance.choice([None, -1, "x", [], {}, [[]]]))))
        except InputError:
            refused += 1
    assert refused > 100


@pytest.mark.parametrize("content", [b"", b"\xff\xfe", b"[" * 100_000, b"a:number\r\n1,2,3\r\n"])
def test_any_member_spoilt_is_damage(edited, content):
    names = ["study.json"]
    edited(lambda document, files: names.extend(files))
    for name in names:
        data = edited(lambda document, files, name=name: files.update({name: content}))
        assert refusal(data).name == "damaged-study", name


@pytest.mark.parametrize(("path", "value"), [("version", 4), ("study.colour", 1)])
def test_a_newer_file_asks_for_the_newer_release(edited, path, value):
    problem = refusal(edited(setting(path, value, written_by="99.1.0")))
    assert problem.name == "newer-study"
    assert "99.1.0" in problem.message


def test_absurd_expansion_is_refused_but_repetitive_data_are_not(edited, monkeypatch, tmp_path):
    monkeypatch.setattr(archive, "ALWAYS_ALLOWED", 0)
    zeros = {"padding": bytes(8_000_000)}
    assert "would unpack to 8 MB" in refusal(edited(lambda _, files: files.update(zeros))).message
    with (tmp_path / "own.zip").open("wb") as stream:
        archive.pack(zeros, stream, lambda share, doing: None)
    assert archive.unpack((tmp_path / "own.zip").read_bytes(), lambda share, doing: None) == zeros


def test_a_study_too_large_to_open_again_is_not_saved(project, monkeypatch):
    monkeypatch.setattr(archive, "LARGEST", 1000)
    with pytest.raises(InputError, match="holds at most"):
        project_to_bytes(project)


def test_messages_name_the_file(tmp_path):
    with pytest.raises(InputError, match=r"absent\.sae cannot be opened"):
        load_project(tmp_path / "absent.sae")
    (tmp_path / "text.sae").write_text("y\n1\n")
    with pytest.raises(InputError, match=r"text\.sae is damaged"):
        load_project(tmp_path / "text.sae")
