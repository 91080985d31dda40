"""Each case still gives what was recorded of it."""

import pytest

from release import comparison, record
from release.cases import KERNEL_SUBJECTS, SUBJECTS


def parameters():
    """Cases of the kernels run under each instruction set, and others under the fastest."""
    available = record.instruction_sets()
    for subject, cases in SUBJECTS.items():
        chosen = available if subject in KERNEL_SUBJECTS else available[-1:]
        for case in cases:
            for name in chosen:
                yield pytest.param(subject, case, name, id=f"{subject}/{case}-{name}")


@pytest.mark.parametrize(("subject", "case", "instruction_set"), list(parameters()))
def test_a_case_gives_its_recorded_result(subject, case, instruction_set):
    recording = record.read(subject)[case]
    current = record.run(SUBJECTS[subject][case], instruction_set)
    messages = recording.differences(current, instruction_set)
    if messages:
        heading = f"{subject}/{case} is not as it was at {recording.commit}."
        pytest.fail(f"{heading} {comparison.report(messages)}", pytrace=False)


@pytest.mark.parametrize("subject", SUBJECTS)
def test_the_cases_are_those_that_were_recorded(subject):
    assert set(SUBJECTS[subject]) == set(record.read(subject))
