"""The receiving end: verifies requests, and answers them in the forms that VCD reads."""
