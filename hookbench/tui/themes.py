"""Our two themes. Textual's own work too, since every colour comes from a theme variable."""

from textual.theme import Theme

DARK = Theme(
    name="hookbench-dark",
    primary="#7aa2f7",
    secondary="#4fc1d6",
    accent="#c099ff",
    success="#86c977",
    warning="#e8b659",
    error="#f7707f",
    foreground="#d5dbeb",
    background="#13151f",
    surface="#1a1d2b",
    panel="#24283b",
    dark=True,
    variables={
        "text-primary": "#82aaff",
        "text-secondary": "#62d0e3",
        "text-accent": "#c7a4ff",
        "text-success": "#9bd88a",
        "text-warning": "#f0c274",
        "text-error": "#ff8492",
    },
)
LIGHT = Theme(
    name="hookbench-light",
    primary="#2e5fd0",
    secondary="#0b7a91",
    accent="#8040c8",
    success="#2b7d35",
    warning="#a56300",
    error="#c8283f",
    foreground="#252a3a",
    background="#fafafc",
    surface="#f0f1f6",
    panel="#e1e4ee",
    dark=False,
    variables={
        "text-primary": "#2552bd",
        "text-secondary": "#096b80",
        "text-accent": "#7534bd",
        "text-success": "#226e2c",
        "text-warning": "#8f5500",
        "text-error": "#bb1f36",
    },
)
