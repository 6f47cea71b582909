import matplotlib.pyplot as plt

AT_HOME = [1, 2, 4, 7, 12, 19, 26, 31, 28, 22, 15, 9, 5, 3]


def count_cases(first, growth, days):
    cases = [first]
    for day in range(days):
        cases.append(cases[day] * growth)
    return cases


def draw_line():
    plt.plot(AT_HOME)
    plt.xlabel("Time (days)")
    plt.ylabel("Students")
    plt.show()


def draw_bars():
    plt.bar(range(14), AT_HOME)
    plt.xlabel("Day")
    plt.ylabel("Students at home")


RIGHT = {
    "0.1": [43.3, 43.34, 4 * 1.2**10 + 3 * 1.2**10],
    "0.2": [[5, 10, 20, 40, 80, 160, 320, 640], tuple(count_cases(5.0, 2, 7))],
    "0.3": [1104],
    "0.4": [lambda *inputs: count_cases(*inputs)[-1]],
    "0.5": [draw_line, draw_bars],
    "0.6": [
        lambda *inputs: sum(count_cases(*inputs)),
        lambda a, r, n: a * (r ** (n + 1) - 1) / (r - 1),
    ],
}

SLIPS = {
    "0.1": {
        "the brackets left out": 22.6,
        "times in place of a power": 84,
        "the same number added every day": 21,
        "0.2 in place of 1.2": 7.168e-07,
        "one day too few": 36.1,
    },
    "0.2": {
        "day 0 left out": [10, 20, 40, 80, 160, 320, 640],
        "one day too few": [5, 10, 20, 40, 80, 160, 320],
        "one day too many": count_cases(5, 2, 8),
        "the same number added every day": [5, 10, 15, 20, 25, 30, 35, 40],
    },
    "0.3": {
        "days in place of lessons": 184,
        "only the last day counted": 18,
        "the days' numbers added up": 546,
    },
    "0.4": {
        "times in place of a power": lambda a, r, n: a * r * n,
        "the first cases left out": lambda a, r, n: count_cases(1, r, n)[n],
        "the first cases raised to the power too": lambda a, r, n: a**n * r**n,
        "always day 14": lambda a, r, n: count_cases(a, r, 14)[14],
        "a list that ends too early": lambda a, r, n: count_cases(a, r, 14)[n],
        "the whole list returned": count_cases,
    },
    "0.6": {
        "the last day left out": lambda *inputs: sum(count_cases(*inputs)[:-1]),
        "day 0 left out": lambda *inputs: sum(count_cases(*inputs)[1:]),
        "only the last day counted": lambda *inputs: count_cases(*inputs)[-1],
        "a list that ends too early": lambda a, r, n: sum(count_cases(a, r, 14)[: n + 1]),
        "return inside the loop": lambda *inputs: count_cases(*inputs)[0],
    },
}
