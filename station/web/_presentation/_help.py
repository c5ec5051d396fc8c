"""Which page of the manual helps with each page of the station."""

# By the beginning of a page's path. The longest beginning that fits counts.
_HELP = {
    "/account": "access",
    "/assembly": "assembly",
    "/bench": "operator",
    "/commissioning": "acceptance",
    "/containment": "complaints",
    "/diagnostics": "support",
    "/docs": "interface",
    "/label": "labels",
    "/lot": "lots",
    "/nonconformance": "complaints",
    "/orders": "orders",
    "/overview": "overview",
    "/plant": "plant",
    "/presses": "control-plans",
    "/process": "process",
    "/records": "overview#find-a-lot-or-a-part",
    "/review": "lots",
    "/search": "overview#find-a-lot-or-a-part",
    "/settings": "settings",
    "/settings/backup": "backups",
    "/settings/devices": "devices",
    "/settings/export": "exports",
    "/settings/messages": "messages",
    "/settings/mqtt": "mqtt",
    "/settings/pc": "network",
    "/settings/plant": "plant",
    "/settings/printer": "labels",
    "/setup": "recipes",
    "/setup/accounts": "access",
    "/setup/clash": "following",
    "/setup/parts": "revisions",
    "/setup/recipes/draft": "revisions",
    "/setup/tooling": "tooling",
    "/setup/tooling/recall": "recalls",
    "/setup/trail": "overview#find-a-lot-or-a-part",
    "/sign-in": "access",
    "/start": "commissioning",
    "/studies": "studies",
    "/studies/capability": "uncertainty",
    "/wall": "overview",
}


def help_for(path: str) -> str:
    """Gives the address of the help for the page at `path`."""
    fitting = [each for each in _HELP if path.startswith(each)]
    return f"/help/{_HELP[max(fitting, key=len)]}" if fitting else "/help"
