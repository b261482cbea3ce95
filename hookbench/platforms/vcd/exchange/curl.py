"""A preview as a curl command for a POSIX shell, which sends the very bytes that were signed."""

import re
import shlex
from collections.abc import Mapping

from hookbench.errors import Refusal
from hookbench.platforms.vcd.preview import Preview
from hookbench.platforms.vcd.receiving.certificate import own_certificate_path
from hookbench.platforms.vcd.secrets import MASK

_FORMAT_ESCAPES = {"\\": "\\\\", "%": "%%", "\n": "\\n"}


def curl_command(preview: Preview) -> str:
    """Where the preview is masked, the command reads the secret from its variable."""
    exact, shown, href = preview.exact, preview.request, preview.request.href

    def printed(real: str, masked: str) -> str:
        return _printf(real, masked, preview.secrets)

    words = ["curl --silent --show-error --no-buffer --globoff --path-as-is"]
    if href.secure and href.is_loopback and own_certificate_path().is_file():
        words.append(f"--cacert {shlex.quote(str(own_certificate_path()))}")
    for name, value in exact.headers.items():
        line, masked = f"{name}: {value}", f"{name}: {shown.headers.get(name)}"
        if line != masked or not line.isprintable():
            words.append(f'-H "$({printed(line, masked)})"')
        elif name != "content-length":
            words.append(f"-H {shlex.quote(line if value else f'{name};')}")
    words.append(f"--data-binary @- {shlex.quote(href.url)}")
    return f"{printed(exact.body, shown.body)} |\n" + " \\\n  ".join(words)


def _printf(real: str, masked: str, secrets: Mapping[str, str]) -> str:
    """A printf command that prints `real` and spells out no more than `masked` does."""
    first, *others = pieces = [real] if real == masked else masked.split(MASK)
    # The longest first, since one secret may begin with another.
    fillings = sorted(secrets.items(), key=lambda secret: -len(secret[1]))
    words = {value: f'"${variable}"' for variable, value in fillings} | {MASK: f"'{MASK}'"}
    arguments, rebuilt = [], first
    for piece in others:
        value = next((value for value in words if real.startswith(value + piece, len(rebuilt))), MASK)
        arguments.append(words[value])
        rebuilt += value + piece
    if rebuilt != real:
        message = "the template reworks a secret, so no command can both verify and keep it hidden"
        raise Refusal(message, "Reveal secrets to get the command.")
    return " ".join(["printf", shlex.quote("%s".join(map(_format, pieces))), *arguments])


def _format(text: str) -> str:
    def escape(found: re.Match[str]) -> str:
        character = found[0]
        if character.isprintable() and character not in "\\%-":
            return character
        return _FORMAT_ESCAPES.get(character) or "".join(f"\\{byte:03o}" for byte in character.encode())

    # A hyphen at the start would pass for an option.
    return re.sub(r"\A-|[\\%]|[^ -~]", escape, text)
