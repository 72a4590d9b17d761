"""Tables from text files, workbooks and Python data, read into columns of text and numbers."""
