"""Each entry of the audit trail as a sentence, and the page that tells more."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import singledispatch
from typing import get_type_hints
from urllib.parse import urlencode

from station import model
from station.language import DECISIONS, LOT_STATES, PURPOSES, ROLES, STUDIES, answer_word
from station.lots import RULES
from station.model import AccountChange, BenchChange, DocumentKind, Message, Purpose, say, term

SentenceAndLink = tuple[Message, str]
_Teller = Callable[..., SentenceAndLink]
# The title of each kind of event, in the order of this file. The trail's filter offers these.
KINDS: dict[str, str] = {}
_RULE_TITLES = {rule.cause: rule.title for rule in RULES}


@dataclass(frozen=True)
class Context:
    """The entry's `station`, and the reader's: only recipes and tooling of `here` have pages."""

    station: str
    here: str

    def document(self, kind: DocumentKind, name: str, **more: object) -> str:
        if self.station != self.here:
            return _address("/records", **{kind.value: name, "station": self.station})
        page = "/setup/recipes/view" if kind is DocumentKind.RECIPE else "/setup/tooling/view"
        return _address(page, id=name, **more)

    @property
    def clashes(self) -> str:
        return "/setup/recipes" if self.station == self.here else "/plant"


@singledispatch
def tell(event: model.Event, context: Context) -> SentenceAndLink:
    raise TypeError(f"{type(event).__name__} has no sentence")


def _listed_as(title: str) -> Callable[[_Teller], _Teller]:
    """Registers the function with `tell`, and its kind of event in `KINDS` under this title."""

    def register(teller: _Teller) -> _Teller:
        KINDS[get_type_hints(teller)["event"].kind] = title
        return tell.register(teller)

    return register


@_listed_as(term("New versions"))
def _imported(event: model.Imported, context: Context) -> SentenceAndLink:
    name, version = event.id, event.version
    if event.document is DocumentKind.RULES:
        text = say("rules", "Stored version {version} of the bench's rules.", version=version)
        return text, "/diagnostics"
    if event.document is DocumentKind.RECIPE:
        text = say(
            "recipe", "Stored version {version} of the recipe {name}.", version=version, name=name
        )
        return text, context.document(event.document, name, version=version)
    text = say(
        "tooling", "Stored version {version} of the tooling {name}.", version=version, name=name
    )
    return text, context.document(event.document, name)


@_listed_as(term("Drafts"))
def _drafted(event: model.Drafted, context: Context) -> SentenceAndLink:
    text = say("draft", "Discarded the draft of {name}.", name=event.recipe)
    if event.content:
        text = say("draft", "Saved a draft of {name}.", name=event.recipe)
    elif event.approved:
        text = say("draft", "Approved the draft of {name}.", name=event.recipe)
    return text, "/setup/recipes"


@_listed_as(term("Retirements"))
def _retired(event: model.Retired, context: Context) -> SentenceAndLink:
    said = {"name": event.id, "reason": event.reason}
    text = say("retired", "Retired {name}. Reason: {reason}", **said)
    if event.back:
        text = say("retired", "Took {name} into use again. Reason: {reason}", **said)
    return text, context.document(event.document, event.id)


@_listed_as(term("Photographs"))
def _pictured(event: model.Pictured, context: Context) -> SentenceAndLink:
    text = say("pictured", "Changed a photograph of {recipe}.", recipe=event.recipe)
    return text, context.document(DocumentKind.RECIPE, event.recipe)


@_listed_as(term("Accounts"))
def _account_changed(event: model.AccountChanged, context: Context) -> SentenceAndLink:
    name, role = event.user.name, ROLES[event.user.role]
    sentences = {
        AccountChange.ADDED: say(
            "account", "Set up the account {name} as {role}.", name=name, role=role
        ),
        AccountChange.ROLE: say("role", "Gave {name} the role {role}.", name=name, role=role),
        AccountChange.PASSWORD: say("password", "Set the password of {name}.", name=name),
        AccountChange.DEACTIVATED: say("deactivated", "Deactivated the account {name}.", name=name),
        AccountChange.REACTIVATED: say("reactivated", "Reactivated the account {name}.", name=name),
        AccountChange.SIGNATURE: say("signature", "Set how certificates name {name}.", name=name),
        AccountChange.PIN: say("pin", "Changed the PIN of {name}.", name=name),
        AccountChange.BADGE: say("badge", "Changed the badge of {name}.", name=name),
        AccountChange.SIGNED_OUT: say("signed_out", "Ended the sessions of {name}.", name=name),
    }
    return sentences[event.change], "/setup/accounts"


@_listed_as(term("Tokens"))
def _token_changed(event: model.TokenChanged, context: Context) -> SentenceAndLink:
    text = say("token", "Made the read-only token {name}.", name=event.name)
    if event.revoked:
        text = say("token", "Revoked the token {name}.", name=event.name)
    elif event.scope == "orders":
        text = say("token", "Made the token {name}, for orders.", name=event.name)
    return text, "/setup/accounts"


@_listed_as(term("Settings"))
def _settings_changed(event: model.SettingsChanged, context: Context) -> SentenceAndLink:
    changes = "; ".join(f"{key}: {old or '–'} → {new or '–'}" for key, old, new in event.changes)
    text = say("settings", "Changed the settings: {changes}", changes=changes)
    if event.undone:
        text = say("settings", "Could not start, and put these back: {changes}", changes=changes)
    return text, "/settings/company"


@_listed_as(term("Orders"))
def _order_posted(event: model.OrderPosted, context: Context) -> SentenceAndLink:
    lot = event.order.lot
    text = say("order", "Ordered {lot}, of {recipe}.", lot=lot, recipe=event.order.recipe)
    if event.withdrawn:
        text = say("order", "Withdrew the order for {lot}.", lot=lot)
    return text, "/orders"


@_listed_as(term("Jobs"))
def _job_chosen(event: model.JobChosen, context: Context) -> SentenceAndLink:
    job = event.job
    if not job:
        return say("job_ended", "Ended the job."), _address("/records", station=context.station)
    text = say(
        "job",
        "Began {lot} with the recipe {recipe}, version {version}.",
        lot=job.lot,
        recipe=job.recipe.id,
        version=job.recipe.version,
    )
    if job.purpose is not Purpose.FINAL:
        text = say("job.of_a_run", "Lot {lot}: {what}.", lot=job.lot, what=PURPOSES[job.purpose])
    if event.remounted:
        text = text.model_copy(update={"then": term("The tooling was mounted anew.")})
    if job.study:
        return text, f"/studies/{job.study}"
    return text, _address("/lot", name=job.lot, station=context.station)


@_listed_as(term("Suspect records"))
def _suspected(event: model.Suspected, context: Context) -> SentenceAndLink:
    count = len(event.records)
    if event.ram:
        text = say(
            "suspect",
            "Flagged {count} {count:record|records} as suspect because the ram disagreed.",
            count=count,
        )
        return text, f"/records/{event.records[0]}"
    if event.tooling:
        text = say(
            "suspect",
            "Flagged {count} {count:record|records} as suspect because of {name}.",
            name=event.tooling,
            count=count,
        )
        return text, f"/records/{event.records[0]}"
    text = say(
        "suspect",
        "Flagged {count} {count:record|records} as suspect because the zero drifted.",
        count=count,
    )
    return text, f"/records/{event.check}"


@_listed_as(term("Parts set apart"))
def _acknowledged(event: model.Acknowledged, context: Context) -> SentenceAndLink:
    text = say(
        "apart",
        "Set apart {count} {count:part|parts} measured on a zero that moved.",
        count=event.parts,
    )
    return text, f"/records/{event.check}"


@_listed_as(term("Studies planned"))
def _study_opened(event: model.StudyOpened, context: Context) -> SentenceAndLink:
    study = event.study
    text = say(
        "study", "Planned the study {name}: {kind}.", name=study.job.lot, kind=STUDIES[study.kind]
    )
    return text, f"/studies/{study.id}"


@_listed_as(term("Studies ended"))
def _study_closed(event: model.StudyClosed, context: Context) -> SentenceAndLink:
    if event.records:
        return say("study", "Finished a study."), f"/studies/{event.study}"
    return say("study", "Abandoned a study."), f"/studies/{event.study}"


@_listed_as(term("Decisions"))
def _decided(event: model.Decided, context: Context) -> SentenceAndLink:
    text = say(
        "decided",
        "{decision}: {count} {count:record|records}. Reason: {reason}",
        decision=DECISIONS[event.decision],
        count=len(event.records),
        reason=event.reason,
    )
    return text, f"/records/{event.records[0]}" if event.records else "/records"


@_listed_as(term("Answers to findings"))
def _finding_answered(event: model.FindingAnswered, context: Context) -> SentenceAndLink:
    cause = event.message.code  # Its rule may have been retired since.
    text = say(
        "answered",
        "Lot {lot}, finding “{title}”: {answer}. Reason: {reason}",
        lot=event.lot,
        title=_RULE_TITLES.get(cause, cause),
        answer=answer_word(event),
        reason=event.reason,
    )
    return text, _address("/lot", name=event.lot, station=event.station)


@_listed_as(term("First-offs approved"))
def _first_off_approved(event: model.FirstOffApproved, context: Context) -> SentenceAndLink:
    text = say("first_off", "Approved the first-off of {lot}.", lot=event.lot)
    return text, _address("/lot", name=event.lot, station=event.station)


@_listed_as(term("Presses"))
def _press_noted(event: model.PressNoted, context: Context) -> SentenceAndLink:
    lot = event.lot
    text = say(
        "press.count", "The press of {lot} had the count {count}.", lot=lot, count=event.count
    )
    if event.stopped:
        text = say("press.stopped", "The press of {lot} has stopped.", lot=lot)
    elif event.stopped is False:
        text = say("press.running", "The press of {lot} runs again.", lot=lot)
    return text, _address("/lot", name=lot, station=event.station)


@_listed_as(term("Lots"))
def _lot_changed(event: model.LotChanged, context: Context) -> SentenceAndLink:
    lot, state = event.lot, LOT_STATES[event.state]
    text = say("lot", "Lot {lot}: {state}.", lot=lot, state=state)
    if event.reason:
        text = say(
            "lot", "Lot {lot}: {state}. Reason: {reason}", lot=lot, state=state, reason=event.reason
        )
    return text, _address("/lot", name=lot, station=event.station)


@_listed_as(term("Corrections of lots"))
def _lot_corrected(event: model.LotCorrected, context: Context) -> SentenceAndLink:
    changes = [event.name, *event.particulars.given().values()]
    changes += [f"{each.name} {each.old or '–'} → {each.new}" for each in event.trace]
    if event.requires is not None:
        changes.append(f"[{'; '.join(event.requires)}]")
    text = say(
        "corrected",
        "Corrected the lot {lot}: {changes}. Reason: {reason}",
        lot=event.lot,
        changes=", ".join(str(change) for change in changes if change),
        reason=event.reason,
    )
    return text, _address("/lots", q=event.name or event.lot)


@_listed_as(term("Certificates"))
def _certificate_issued(event: model.CertificateIssued, context: Context) -> SentenceAndLink:
    text = say(
        "issued", "Issued the certificate {number} for {lot}.", number=event.number, lot=event.lot
    )
    if event.delivery:
        text = say(
            "issued.delivery",
            "Issued the certificate {number} for {count} of {lot}, delivered to {customer}.",
            number=event.number,
            count=event.delivery.quantity,
            lot=event.lot,
            customer=event.delivery.customer,
        )
    return text, _address("/lot", name=event.lot, station=event.station)


@_listed_as(term("Deliveries taken back"))
def _delivery_taken_back(event: model.DeliveryTakenBack, context: Context) -> SentenceAndLink:
    text = say(
        "taken_back",
        "Took the delivery {number} back. Reason: {reason}",
        number=event.number,
        reason=event.reason,
    )
    return text, _address("/lot", name=event.lot, station=event.station)


@_listed_as(term("Nonconformances"))
def _nonconformance_written(
    event: model.NonconformanceWritten, context: Context
) -> SentenceAndLink:
    number = event.report.number
    text = say("report.written", "Wrote in the nonconformance report {number}.", number=number)
    if event.report.closed_at:
        text = say("report.closed", "Closed the nonconformance report {number}.", number=number)
    return text, _address("/nonconformance", number=number)


@_listed_as(term("Sampling resumed"))
def _sampling_resumed(event: model.SamplingResumed, context: Context) -> SentenceAndLink:
    text = say(
        "resumed",
        "Resumed the sampling of {recipe}. Reason: {reason}",
        recipe=event.recipe,
        reason=event.reason,
    )
    return text, context.document(DocumentKind.RECIPE, event.recipe)


@_listed_as(term("Severity of sampling"))
def _severity_set(event: model.SeveritySet, context: Context) -> SentenceAndLink:
    sentences = {
        "normal": say("severity", "The sampling of {name} is normal.", name=event.recipe),
        "tightened": say("severity", "The sampling of {name} is tightened.", name=event.recipe),
        "stopped": say("severity", "The sampling of {name} is stopped.", name=event.recipe),
    }
    return sentences[event.severity], context.document(DocumentKind.RECIPE, event.recipe)


@_listed_as(term("Benches"))
def _bench_changed(event: model.BenchChanged, context: Context) -> SentenceAndLink:
    name = event.name
    sentences = {
        BenchChange.ADDED: say("bench", "Gave the bench {name} a token.", name=name),
        BenchChange.REVOKED: say("bench", "Revoked the token of the bench {name}.", name=name),
        BenchChange.FOUND: say(
            "bench", "Took over the bench {name}, which needs a token.", name=name
        ),
    }
    return sentences[event.change], "/plant"


@_listed_as(term("Following the plant"))
def _followed(event: model.Followed, context: Context) -> SentenceAndLink:
    if event.plant:
        return say("follows", "Began to follow {name}.", name=event.plant), "/diagnostics"
    return say("follows", "Ceased to follow the plant."), "/diagnostics"


@_listed_as(term("Clashes with the plant"))
def _clashed(event: model.Clashed, context: Context) -> SentenceAndLink:
    text = say("clash", "The plant's {name} clashes with the bench's own.", name=event.name)
    return text, context.clashes


@_listed_as(term("Clashes ended"))
def _yielded(event: model.Yielded, context: Context) -> SentenceAndLink:
    text = say("clash", "Chose the plant's {name} in place of the bench's own.", name=event.name)
    return text, context.clashes


@_listed_as(term("The clock"))
def _clock_confirmed(event: model.ClockConfirmed, context: Context) -> SentenceAndLink:
    text = say(
        "clock", "Confirmed the clock; the records had reached {day}.", day=event.reached.date()
    )
    return text, "/diagnostics"


@_listed_as(term("The reject bin"))
def _binned(event: model.Binned, context: Context) -> SentenceAndLink:
    text = say("binned", "A failed part was dropped in the reject bin.")
    if event.reason:
        text = say(
            "binned",
            "Let work go on without the reject bin's signal. Reason: {reason}",
            reason=event.reason,
        )
    return text, f"/records/{event.record}"


@_listed_as(term("Acceptance of the rig"))
def _commissioned(event: model.Commissioned, context: Context) -> SentenceAndLink:
    text = say("commissioned", "Tested the rig, which was not accepted.")
    if event.accepted:
        text = say("commissioned", "Tested the rig, which was accepted.")
    return text, _address("/commissioning", station=context.station)


@_listed_as(term("Check standards signed"))
def _standard_signed(event: model.StandardSigned, context: Context) -> SentenceAndLink:
    name = event.standard.id
    text = say(
        "standard_signed",
        "Signed {value} mm as the value of the check standard {name}.",
        value=event.value_mm,
        name=name,
    )
    return text, context.document(DocumentKind.TOOLING, name)


@_listed_as(term("Calibration certificates"))
def _tool_paper_filed(event: model.ToolPaperFiled, context: Context) -> SentenceAndLink:
    tool = event.tooling.id
    text = say(
        "filed", "Filed the certificate “{file}” of {tool}.", file=event.file.name, tool=tool
    )
    return text, _address("/setup/tooling/view", id=tool)


@_listed_as(term("Out of calibration"))
def _tool_recalled(event: model.ToolRecalled, context: Context) -> SentenceAndLink:
    text = say(
        "recalled",
        "Found {name} out of calibration, last good on {day}. Reason: {reason}",
        name=event.tooling.id,
        day=event.since,
        reason=event.reason,
    )
    return text, context.document(DocumentKind.TOOLING, event.tooling.id)


@_listed_as(term("Baselines"))
def _baseline_frozen(event: model.BaselineFrozen, context: Context) -> SentenceAndLink:
    text = say(
        "baseline",
        "Froze the control limits of {recipe} on {count} {count:part|parts}.",
        recipe=event.recipe,
        count=event.parts,
    )
    return text, _address("/process", recipe=event.recipe)


@_listed_as(term("Alarms"))
def _alarm_raised(event: model.AlarmRaised, context: Context) -> SentenceAndLink:
    text = say(
        "alarm.raised",
        "Alarm in the lot {lot}: {rule}.",
        lot=event.lot,
        rule=model.NELSON_RULES[event.rule],
    )
    return text, f"/records/{event.record}"


@_listed_as(term("Answers to alarms"))
def _alarm_answered(event: model.AlarmAnswered, context: Context) -> SentenceAndLink:
    text = say(
        "answered",
        "Answered an alarm. Cause: {cause}. Action: {action}",
        cause=event.cause,
        action=event.action,
    )
    return text, "/review"


@_listed_as(term("Lost entries"))
def _salvaged(event: model.Salvaged, context: Context) -> SentenceAndLink:
    lost = ", ".join(f"{each.station}: {each.first}–{each.last}" for each in event.lost)
    return say("salvaged", "Salvaged the journal. These entries are lost: {lost}.", lost=lost), ""


@_listed_as(term("Messages to QA"))
def _noticed(event: model.Noticed, context: Context) -> SentenceAndLink:
    return event.headline, event.page


def _address(path: str, /, **query: object) -> str:
    return f"{path}?{urlencode(query)}"
