"""Facts about a routine, found on the IR: what each access touches, when, and with which values."""
