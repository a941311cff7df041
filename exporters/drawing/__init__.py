"""Drawing sheets, written as DXF and PDF."""
