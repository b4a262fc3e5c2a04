"""What ./plan, ./install and cpp-glue/attach share."""
