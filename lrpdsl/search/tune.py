VALUES = {}


def T(name, default):
    return type(default)(VALUES.get(name, default))
