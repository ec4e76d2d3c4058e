import math


def compose(f, g):
    return lambda x: f(g(x))


def integrate(f, steps):
    total = 0.0
    for i in range(steps):
        total += f((i + 0.5) / steps)
    return total / steps


def main():
    total = 0.0
    for k in range(150000):
        rate = k / 150000
        total += integrate(compose(math.exp, lambda t: -rate * t), 10)
    print(f"{total:.4f}")


main()
