"""An analysis's answer, tables and figures."""
