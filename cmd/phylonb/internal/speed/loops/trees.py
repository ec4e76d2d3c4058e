class Tip:
    def __init__(self, length):
        self.length = length

    def height(self):
        return self.length


class Fork:
    def __init__(self, left, right, length):
        self.left, self.right, self.length = left, right, length

    def height(self):
        return self.length + max(self.left.height(), self.right.height())


def grow(depth, k):
    if depth == 0:
        return Tip(float(k % 7))
    return Fork(grow(depth - 1, 2 * k), grow(depth - 1, 2 * k + 1), float(k % 3))


def main():
    total = 0.0
    for k in range(100):
        tree = grow(11, k)
        for _ in range(5):
            total += tree.height()
    print(int(total))


main()
