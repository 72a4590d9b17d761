"""The public functions and objects. They only compose what the packages below them do."""
