def main():
    state, total = 1, 0
    for _ in range(10):
        hits = []
        for place in range(30000):
            state = state * 48271 % 2147483647
            hits.append((place, state % 5000))
        hits.sort(key=lambda hit: (hit[1], hit[0]))
        total += hits[100][0]
    print(total)


main()
