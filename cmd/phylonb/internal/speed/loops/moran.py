def main():
    state, fixed = 1, 0
    for _ in range(40000):
        copies = 1
        while 0 < copies < 50:
            state = state * 48271 % 2147483647
            born, dies = state % 50, state // 50 % 50
            if born < copies <= dies:
                copies += 1
            elif dies < copies <= born:
                copies -= 1
        fixed += copies // 50
    print(fixed)


main()
