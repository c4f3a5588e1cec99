"""Each mistake in written equations gets its line, a mark under the place, and the cure."""

import pytest

RATE = "beta * S * I / N"
EVENTS = "[define]", "events = ['{}']\n[define]"

# In the SEIR model: old text, new text, the line, what is marked, and a part of the message.
MISTAKES = [
    ("beta * S", "betta * S", 3, "betta", 'did you mean "beta"?'),
    ("gamma * I", "recovery * I", 5, "recovery", "[parameters]"),
    ("E = 0\n", "", 3, "E", "E has no initial value; add E = 0 under [initial]"),
    ("beta * S", "beta S", 3, "S", "*"),
    (RATE, "beta * (S * I / N", 3, "(", ")"),
    ('"S + E + I + R"', '"M"\nM = "N"', 9, "N", "N needs M needs N"),
    (" at sigma * E", "", 4, "", "add `at`"),
    ("at sigma * E", "on 5", 4, "5", "move it to events"),
    ("E -> I", "E -> sigma", 4, "sigma", "sigma is a parameter"),
    ("E -> I", "E -> S * I", 4, "S", "a factor cannot change"),
    ("sigma * E", "sigma * cases", 4, "sigma * cases", "only [observe] can use it"),
    ("sigma * E", "chance(sigma)", 4, "chance(sigma)", "multiply by the probability"),
    ("sigma * E", "delay(E, I)", 4, "I", "a delay cannot change"),
    ("as cases", "as time", 3, "time", "choose another name, such as time_"),
    ("as cases", "as beta", 3, "beta", "beta is a parameter already"),
    (EVENTS[0], EVENTS[1].format("beta = 0"), 7, "", "add `on T`"),
    (EVENTS[0], EVENTS[1].format("bet = 0 on 5"), 7, "bet", 'did you mean "beta"?'),
    (EVENTS[0], EVENTS[1].format("beta = 0 on I"), 7, "I", "cannot change during a run"),
    (EVENTS[0], EVENTS[1].format("S + E -> R on 5"), 7, "E", "write an event for each"),
    (EVENTS[0], EVENTS[1].format("5 S -> R on 5"), 7, "5", "max(S - n, 0)"),
    (EVENTS[0], EVENTS[1].format("beta = 0 on -1"), 7, None, "give a time of 0 or more"),
    (EVENTS[0], EVENTS[1].format("beta = 0 every 0"), 7, None, "give a time above 0"),
    (EVENTS[0], EVENTS[1].format("beta = 0 every 1e-9"), 7, None, "lengthen its period"),
    ("R = 0", "R = 0\noutcome = 0", 18, None, "such as outcome_"),
    ("R = 0", "R = 0\nbeta = 0", 10, None, "beta is a variable already"),
    ("R = 0", "R = -1", 17, None, "0 or more"),
    ("R = 0", 'R = "N - 1000"', None, "R", "circle"),
    ("R = 0", 'R = 0\n"a b" = 0', 18, None, "use only letters, digits and _"),
    ("R = 0", "R = 0\nevents = []", 18, None, "move events to the top of the file"),
    ("beta = 0.6", "beta = 0.6\nt = 1", 11, None, "t is the time"),
    ("beta = 0.6", "beta = 0.6\nand = 1", 11, None, "and is a word of the rules"),
    ("gamma = 0.2", 'gamma = "1 / 5"', 12, None, "belongs under [define]"),
    ("[parameters]", "[parameter]", 10, None, 'did you mean "parameters"?'),
    ("transitions", "transition", 2, None, 'did you mean "transitions"?'),
    ("transitions", "generations = 5\ntransitions", 2, None, '"duration"'),
    ("transitions", 'infected = ["i"]\ntransitions', 2, None, 'did you mean "I"?'),
    ("[initial]", '[rate]\nS = "1"\n[initial]', 14, None, "one of three forms"),
    ("[initial]", '[sweep]\n"define.N" = ["1", "2"]\n[initial]', 14, None, "[scenarios.NAME]"),
    ("[initial]", '[sweep]\n"parameters.bet" = [1, 2]\n[initial]', 14, None, '"beta"?'),
]


def marked(message):
    *_, text, mark = message.rstrip("\n").split("\n")
    assert mark.strip() and set(mark) <= set(" ^~")
    return text[len(mark) - len(mark.lstrip()) : len(mark)].strip()


@pytest.mark.parametrize(("old", "new", "line", "place", "cure"), MISTAKES)
def test_a_mistake(model, seir, old, new, line, place, cure):
    said = model(seir.replace(old, new)).check(code=2)
    assert f"m.toml:{line or ''}{':' * bool(line)}" in said
    assert cure in said
    assert place is None or marked(said) == place


@pytest.mark.parametrize(
    ("text", "settings", "cure"),
    [
        ("initial.N = 1", [], "there are no equations"),
        ('transitions = "nothing -> nothing at 1"', [], "m.toml"),
        ('rate.N = "1"', [], "N has no initial value"),
        ('rate.N = "1"\ninitial = { N = 1, K = 2 }', [], "K has no equation"),
        ('rate.N = "1"\ninitial.N = 1', ["method=gillespie"], "write them as transitions"),
        ('rate.N = "1"\ninitial.N = 1', ["infected=N"], "needs a model of transitions"),
        ('rate.N = "1"\ninitial.N = -1', [], 'signed = ["N"]'),
        ('rate.N = "delay(N, -1)"\ninitial.N = 1', [], "a delay of -1"),
        ('rate.N = "r"\ninitial.N = 1\nparameters.r = 1', ["r=2"], '"parameters.r"?'),
        ('rate.N = "r"\ninitial.N = 1\nparameters.r = 1', ["parameters.N=2"], "N is a variable"),
        ('rate.N = "r"\ninitial.N = 1\n[scenarios.a]\n[scenarios.b]\nparameters.r = 1', [], '"a"'),
        ('next.N = "delay(N, 1)"\ninitial.N = 1', [], "keep the last generation"),
        ('next.N = "N"\ninitial.N = 1', ["events=N = 0 on 1.5"], "between two generations"),
        ('transitions = "N -> 1.5 N at N"\ninitial.N = 1', ["method=gillespie"], "whole number"),
        ('transitions = "N -> 2 N at delay(N, 1)"\ninitial.N = 1', ["method=gillespie"], "chain"),
    ],
)
def test_a_model_that_cannot_run(model, text, settings, cure):
    assert cure in model(text).check(*settings, code=2)


@pytest.mark.parametrize(
    ("old", "new", "line", "doubt"),
    [
        ("gamma * I", "gamma", 5, "did you mean gamma * I?"),
        ("gamma * I", "gamma + sigma", 5, "did you mean (gamma + sigma) * I?"),
        ("sigma * E", "sigma * I", 4, "did you mean sigma * E?"),
        ("beta * S * I / N", "beta * I * N", 3, "did you mean beta * I * N * S?"),
        (EVENTS[0], EVENTS[1].format("S -> R if sigma on 5"), 7, "write chance(sigma)"),
        (EVENTS[0], EVENTS[1].format("S -> R if I > 2 and sigma on 5"), 7, "write chance(sigma)"),
        (EVENTS[0], EVENTS[1].format("beta = 0 if sigma on 5"), 7, "write sigma != 0"),
        ("[initial]", "mu = 1\n[initial]", 13, "parameters.mu has no effect"),
        ("[parameters]", 'M = "2 * N"\n[parameters]', 9, "define.M has no effect"),
        ("R = 0", "R = 0\nR2 = 1", 18, "no rule changes R2"),
        (EVENTS[0], EVENTS[1].format("beta = 0 on 500"), 7, "the run ends at 100"),
    ],
)
def test_a_doubt_is_a_warning(model, seir, old, new, line, doubt):
    assert model(seir).check() == ""
    said = model(seir.replace(old, new)).check()
    assert said.startswith(f"m.toml:{line}: warning: ")
    assert said.count("warning") == 1
    assert doubt in said


def test_a_switch_is_a_condition_until_a_scenario_makes_it_a_share(model, seir):
    text = seir.replace(EVENTS[0], EVENTS[1].format("S -> R if p and chance(0.5) on 5"))
    model(text.replace("[initial]", "p = 0\n[initial]"))
    assert model.check("parameters.p=[0,1]") == ""
    assert "write chance(p)" in model.check("parameters.p=[0,0.3]")


def test_a_pair_cannot_form_from_one(model):
    model('transitions = "2 P -> nothing at P^2"\ninitial.P = 9')
    assert model.check() == ""
    assert "as P * (P - 1) is" in model.check("method=gillespie")


def test_signs_from_a_paper_are_read_as_meant(model, seir):
    plain = model(seir).run()
    pasted = seir.replace("->", "→").replace("sigma * E", "−σ · −E").replace("sigma", "σ")
    assert (model(pasted).run()["I"] == plain["I"]).all()


@pytest.mark.parametrize(
    ("variables", "parameters", "rules", "limit"),
    [(2001, 0, 1, "2000 variables"), (1, 20_001, 1, "20000 keys"), (1, 0, 20_001, "20000 trans")],
)
def test_the_limits_on_size(model, variables, parameters, rules, limit):
    lines = ["transitions = [", *['"x0 -> nothing at x0",'] * rules, "]"]
    lines += [f"initial.x{i} = 1" for i in range(variables)]
    lines += [f"parameters.p{i} = 1" for i in range(parameters)]
    assert limit in model("\n".join(lines)).check(code=2)
