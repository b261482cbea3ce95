"""The sending end: delivers a request as VCD would, and reads the reply into a task."""
