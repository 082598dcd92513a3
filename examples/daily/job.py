"""A shipper's day. Run it in a folder like this one."""

from pathlib import Path

from flowcodec_tools import gas, loading, spreadsheets
from gasflows import smu

US = "SOG"

# Everything that has come in goes into the database, once.
for file in loading.load("inbox", "sqlite:///day.db", redact=True):
    if file.status == "refused":
        print(f"Ask the sender about {file.path}: {file.reason}")

# Transporters' updates are answered from our own register.
register = gas.read_register("register.csv")
answers = gas.respond_all("inbox", "outbox", role=gas.Role.SHIPPER, sender=US, register=register)
for note in answers.owed:
    print(f"Still to be answered: {note.path}: {note.reason}")

# What the analyst has corrected goes out again.
for workbook in sorted(Path("corrected").glob("[!~]*.xlsx")):  # ~ starts Excel's lock files
    try:
        sent = spreadsheets.build(smu.CODEC, workbook, "outbox", next_number=True)
    except spreadsheets.BuildError as error:
        print(f"Not sent, until {workbook} is mended: {error}")
    else:
        print("Sent", sent.path.name)
        workbook.unlink()  # or it would be sent again tomorrow

# What is still rejected goes to the analyst, and what is late is chased.
open_items = gas.reconcile(
    ["inbox", "outbox"], sender=US, outstanding=True, rejected="rejected.xlsx", overwrite=True
)
print(f"{len(open_items.rejected)} to correct in rejected.xlsx")
for entry in open_items.overdue:
    print(f"Chase the answer for {entry.mprn}, due on {entry.due}")
