"""What a plugin's author meets: the contract, and the search with its bookkeeping."""
