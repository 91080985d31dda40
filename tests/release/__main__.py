"""Record the cases that are named, or show them in full. README.md has examples."""

import argparse
import subprocess
import sys
from fnmatch import fnmatchcase
from pathlib import Path

import matplotlib

import timegrain as tg
from release import comparison, record, surface
from release.arithmetic import fingerprint
from release.cases import SUBJECTS
from release.cases.kept_files import STORES
from timegrain import _core


def git(*arguments):
    """The output of git in the checkout from which timegrain was imported."""
    command = ["git", "-C", str(Path(tg.__file__).parents[2]), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


def current_commit():
    if git("status", "--porcelain", "--", "python", "rust"):
        sys.exit("Commit the changes under python/ and rust/ first: the record names their commit.")
    return git("rev-parse", "--short=7", "HEAD")


def matching(patterns):
    """The names, as subject/case, of the cases and recordings that the patterns match."""
    names = []
    for subject, cases in SUBJECTS.items():
        names += [f"{subject}/{case}" for case in cases | record.read(subject)]
    for pattern in patterns:
        if not any(fnmatchcase(name, pattern) for name in names):
            sys.exit(f"No case matches {pattern}.")
    return [name for name in names if any(fnmatchcase(name, pattern) for pattern in patterns)]


def updated(name, call, earlier, commit):
    """The recording of a case. One whose entries have not changed keeps its commit."""
    entries = {each: record.run(call, each) for each in record.RECORDED_INSTRUCTION_SETS}
    if earlier is None:
        print(f"{name}: new")
    elif earlier.entries == entries:
        return earlier
    else:
        messages = comparison.differences(earlier.entries["avx2"], entries["avx2"], exact=True)
        print(f"{name}: changed since {earlier.commit}. {comparison.report(messages)}")
    return record.Recording(commit, fingerprint(), entries)


def keep_file(store, case):
    """Write the file of a new case, if its object behaves the same after loading as before."""
    path = store.path(case)
    path.parent.mkdir(exist_ok=True)
    _core.set_instruction_set("avx2")
    kept = store.recipes[case]()
    store.save(kept, path)
    live = record.run(lambda: store.exercise(case, kept), "avx2")
    loaded = record.run(lambda: store.exercise_file(case, path), "avx2")
    messages = comparison.differences(live, loaded, exact=True)
    if messages:
        path.unlink()
        sys.exit(f"{case} is not whole after loading. {comparison.report(messages)}")


def record_cases(names):
    if tuple(record.instruction_sets()) != record.RECORDED_INSTRUCTION_SETS:
        sys.exit("Recording needs a processor with AVX2.")
    commit = current_commit()
    for subject, cases in SUBJECTS.items():
        chosen = [name for name in names if name.startswith(f"{subject}/")]
        recordings = dict(record.read(subject))
        for name in chosen:
            case = name.removeprefix(f"{subject}/")
            if case in cases:
                if subject in STORES and not STORES[subject].path(case).exists():
                    keep_file(STORES[subject], case)
                recordings[case] = updated(name, cases[case], recordings.get(case), commit)
            else:
                print(f"{name}: removed, as the case no longer exists")
                del recordings[case]
        if chosen:
            record.write(subject, recordings)


def show_cases(names):
    for name in names:
        subject, case = name.split("/", 1)
        entries = record.run(SUBJECTS[subject][case], record.instruction_sets()[-1], in_full=True)
        for path, text in entries.items():
            print(f"{name}{path} = {text}")


def main():
    parser = argparse.ArgumentParser(prog="python -m release", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    purposes = {"record": "record these cases anew", "show": "print these cases unabridged"}
    for name, purpose in purposes.items():
        command = commands.add_parser(name, help=purpose)
        command.add_argument("cases", nargs="+", help="subject/case, where * matches anything")
    commands.add_parser("platform", help="print the fingerprint of this platform's arithmetic")
    commands.add_parser("surface", help="record the public names and flags anew")
    arguments = parser.parse_args()
    matplotlib.use("agg")
    if arguments.command == "record":
        record_cases(matching(arguments.cases))
    elif arguments.command == "show":
        show_cases(matching(arguments.cases))
    elif arguments.command == "surface":
        surface.write(current_commit())
    else:
        print(fingerprint())


if __name__ == "__main__":
    main()
