"""Ready-to-run studies, and the published values that `optimize validate` compares with."""
