"""A link as a QR code."""

import segno


def qr_picture(link: str) -> str | None:
    """A data address of an SVG; None for a link of more than 2,953 characters, which no code can hold."""
    try:
        code = segno.make_qr(link, error="l", boost_error=False)
    except segno.DataOverflowError:
        return None
    return code.svg_data_uri(light="#fff", omitsize=True)
