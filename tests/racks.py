"""A rack of parallel evaporators on one compressor. Every multiple of 10 has the same pressures and COP."""


def rack_text(count):
    branches, swept = range(1, count + 1), 0.0036 * count
    return "\n".join(
        [
            "[components]",
            f'compressor = {{ type = "compressor", eta_s = 0.7, eta_vol = 0.85, swept_volume_rate = {swept} }}',
            'condenser = { type = "cooler" }',
            'liquid_header = { type = "splitter" }',
            'suction_header = { type = "mixer" }',
            *(f'valve_{i} = {{ type = "expansion_valve" }}' for i in branches),
            *(f'evaporator_{i} = {{ type = "heater", duty = {2000.0 + 500 * (7 * i % 10)} }}' for i in branches),
            "[streams]",
            'suction = { from = "suction_header", to = "compressor", fluid = "R134a" }',
            'discharge = { from = "compressor", to = "condenser" }',
            'liquid = { from = "condenser", to = "liquid_header", T_bubble = 311.15, subcooling = 3 }',
            *(f'liquid_{i} = {{ from = "liquid_header", to = "valve_{i}" }}' for i in branches),
            *(f'feed_{i} = {{ from = "valve_{i}", to = "evaporator_{i}" }}' for i in branches),
            *(
                f'vapour_{i} = {{ from = "evaporator_{i}", to = "suction_header", superheat = {4 + i % 5} }}'
                for i in branches
            ),
            "[metrics]",
            f'COP_cooling = "({" + ".join(f"evaporator_{i}.duty" for i in branches)}) / compressor.power"',
        ]
    )
