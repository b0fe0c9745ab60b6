"""The fixed frame of the page. assets/session.js fills each empty panel with what page.py renders."""

from typing import Any

from dash import dcc, html


def index(assets: str, files: list[str]) -> str:
    styles = "".join(f'<link rel="stylesheet" href="{assets}/{name}">' for name in files if name.endswith(".css"))
    modules = "".join(f'<link rel="modulepreload" href="{assets}/{name}">' for name in files if name.endswith(".js"))
    return (
        '<!DOCTYPE html><html lang="en"><head>{%metas%}<title>{%title%}</title>'
        f'<link rel="icon" href="{assets}/icon.svg">{{%css%}}{styles}{modules}'
        f'<script type="module" async src="{assets}/main.js"></script></head>'
        "<body><noscript>Lazaretto needs JavaScript.</noscript>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body></html>"
    )


def _aria(**attributes: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in attributes.items()}


def layout() -> html.Div:
    chart = dcc.Graph(id="chart", responsive=False, config={"displayModeBar": False}, className="graph")
    return html.Div(
        [
            html.Header(id="header"),
            html.Aside(id="controls", **_aria(label="Settings")),
            html.Main(
                [
                    html.Section(id="readouts", **_aria(label="Readouts")),
                    html.Nav(id="tabs", **_aria(label="Views")),
                    html.Div(
                        [
                            html.Div(id="view"),
                            html.Div([chart, html.Div(className="labels")], id="curves", className="plot"),
                        ],
                        id="stage",
                        tabIndex=-1,
                    ),
                    html.Div(id="notice", role="alert"),
                    html.Div(id="connection", role="status"),
                    html.Div(id="announcer", className="unseen", role="status"),
                    html.Dialog(id="dialog", **_aria(labelledby="dialog-title")),
                ]
            ),
        ],
        id="app",
    )
