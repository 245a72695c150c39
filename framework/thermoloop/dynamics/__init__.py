"""Plants that change in time: marching their states, and the means of a repeating batch."""
