#!/bin/sh
# Waits until the station answers, and shows the operator's page on the whole screen.
address={{ address }}
python={{ python }}

ask='import sys, urllib.request; urllib.request.urlopen(sys.argv[1], timeout=5)'
until no_proxy='*' "$python" -I -c "$ask" "$address/api/v1/health" 2>/dev/null; do
    sleep 1
done

# Once the PC is renamed, Chromium takes its own old lock for another PC's, and never starts.
settings=${XDG_CONFIG_HOME:-$HOME/.config}
for profile in "$settings/chromium" "$settings/google-chrome" "$settings/microsoft-edge" \
    "$HOME/snap/chromium/common/chromium"; do
    holder=$(readlink "$profile/SingletonLock") || continue
    if [ "${holder%-*}" != "$(uname -n)" ]; then
        rm -f "$profile/SingletonLock" "$profile/SingletonSocket" "$profile/SingletonCookie"
    fi
done

for browser in chromium chromium-browser google-chrome microsoft-edge; do
    if command -v "$browser" >/dev/null; then
        # With no keyboard, nobody can answer the keyring or the offer to restore pages.
        exec "$browser" --kiosk --no-first-run --hide-crash-restore-bubble \
            --password-store=basic "$address/bench"
    fi
done
for browser in firefox firefox-esr; do
    if command -v "$browser" >/dev/null; then
        exec "$browser" --kiosk "$address/bench"
    fi
done
echo "The kiosk found no browser. Install Chromium or Firefox." >&2
exit 1
