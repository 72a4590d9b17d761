"""What the HTML pages of results show, as plain records for their templates."""
