"""What the audit trail calls each kind of entry."""

from station import model
from station.model import term

KINDS = {
    model.Imported.kind: term("New versions"),
    model.Drafted.kind: term("Drafts"),
    model.Retired.kind: term("Retirements"),
    model.Pictured.kind: term("Photographs"),
    model.AccountChanged.kind: term("Accounts"),
    model.TokenChanged.kind: term("Read-only tokens"),
    model.JobChosen.kind: term("Jobs"),
    model.Suspected.kind: term("Suspect records"),
    model.Acknowledged.kind: term("Parts set apart"),
    model.StudyOpened.kind: term("Studies planned"),
    model.StudyClosed.kind: term("Studies ended"),
    model.Decided.kind: term("Decisions"),
    model.FindingAnswered.kind: term("Answers to findings"),
    model.LotChanged.kind: term("Lots"),
    model.LotCorrected.kind: term("Corrections of lots"),
    model.CertificateIssued.kind: term("Certificates"),
    model.SamplingResumed.kind: term("Sampling resumed"),
    model.SeveritySet.kind: term("Severity of sampling"),
    model.BenchChanged.kind: term("Benches"),
    model.Followed.kind: term("Following the plant"),
    model.Clashed.kind: term("Clashes with the plant"),
    model.Yielded.kind: term("Clashes ended"),
    model.ClockConfirmed.kind: term("The clock"),
    model.Binned.kind: term("The reject bin"),
    model.Commissioned.kind: term("Acceptance of the rig"),
    model.StandardSigned.kind: term("Check standards signed"),
    model.ToolRecalled.kind: term("Out of calibration"),
    model.BaselineFrozen.kind: term("Baselines"),
    model.AlarmRaised.kind: term("Alarms"),
    model.AlarmAnswered.kind: term("Answers to alarms"),
    model.Salvaged.kind: term("Lost entries"),
    model.Noticed.kind: term("Messages to QA"),
}
