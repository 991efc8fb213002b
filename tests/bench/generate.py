"""A million synthetic patients, written to disk, in each layout and with the slowest choices."""

from harness import at_most, finish, show, workspace

CASES: dict[str, list[str]] = {
    "stays": [],
    "transfers": ["--layout=transfers"],
    "daily": ["--layout=daily"],
    "paper, model a": ["--layout=paper", "--model=a"],
    "paper, model b, Weibull": ["--layout=paper", "--model=b", "--set=generate.durations=weibull"],
}


def main() -> None:
    megabytes = 0.0
    with workspace() as bedcast:
        for name, options in CASES.items():
            command = ["generate", "--patients=1000000", "--out=synthetic.csv", *options]
            costs = sorted((bedcast.measure(*command) for _ in range(3)), key=lambda c: c.seconds)
            at_most(f"a million patients: {name}", costs[1].seconds, 2, "s")
            megabytes = max(megabytes, costs[1].megabytes)
    show("the most memory", megabytes, "MB")
    finish()


if __name__ == "__main__":
    main()
