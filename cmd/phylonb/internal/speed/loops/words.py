def main():
    genome, state = [], 1
    for _ in range(1500000):
        state = state * 48271 % 2147483647
        genome.append("AACGTT"[state % 6])
    text, counts = "".join(genome), {}
    for i in range(len(text) - 7):
        word = text[i : i + 8]
        counts[word] = counts.get(word, 0) + 1
    print(len(counts), counts["AAAATTTT"])


main()
