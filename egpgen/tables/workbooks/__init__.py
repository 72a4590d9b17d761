"""Tables from workbooks. calamine reads the values, and a survey of each format adds the rest."""
