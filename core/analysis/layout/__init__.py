"""Where each panel, tick, word and key of a figure goes, for the screen and the export alike.

A renderer says how wide its text is, gets a `Drawing` from `page.lay_out`, and paints it. Lengths
are in the renderer's unit, from the top left corner.
"""
