import math

PHONE = {"viewport": {"width": 390, "height": 844}}


def sketch(visitor):
    """A hill that is highest at 40% of the width and 80% of the height."""
    area, mouse = visitor.page.locator("#chart .nsewdrag").bounding_box(), visitor.page.mouse
    for step in range(21):
        height = 0.8 * math.exp(-(((step - 8) / 3) ** 2))
        mouse.move(area["x"] + 1 + area["width"] * step / 20, area["y"] + area["height"] * (1 - height) - 1)
        if not step:
            mouse.down()
    mouse.up()
    return visitor.click("Compare with the model")


def is_in_sight(locator):
    """Wholly, and not behind anything."""
    return locator.evaluate(
        """(element) => new Promise((resolve) => new IntersectionObserver(
             ([entry]) => resolve(entry.intersectionRatio > 0.99)).observe(element))"""
    )


def test_a_lesson_is_completed(visit):
    visitor = visit().click("Learn")
    visitor.page.get_by_text("Smaller is not over").click()
    assert visitor.settle().page.locator("#r0-value, #headline, [role=slider]").count() == 0
    assert "Not quite" in visitor.click("The disease dies out.").text("#lesson")
    assert "46,574" in visitor.text("#stability")
    assert "Right" in visitor.click("Next").click("No, it settles at a lower level.").text("#lesson")
    visitor.click("Next").drag("Kq", 0.25, 0.8, release=False).page.wait_for_selector("#task.done")
    visitor.page.mouse.up()
    assert "Done: R₀ is 0." in visitor.settle().text("#announcer")
    assert "Predictions right: 1 of 2. Tasks done: 1 of 1." in visitor.click("Recap").text("#recap")
    visitor.textbox("Your name").fill("Ada")
    assert "Name: </b>Ada" in visitor.download("Save it as a file").path().read_text("utf-8")
    visitor.click("Print my sheet").page.frame_locator("#printed").get_by_text("Ada").wait_for(state="attached")
    assert visitor.click("Finish").page.locator("#lesson").count() == 0


def test_on_a_phone_a_curve_is_sketched_and_a_task_fits_the_screen(visit):
    visitor = visit("?model=sir&lesson=first", **PHONE).click("Skip")
    assert "highest around day 64, at about 400" in sketch(visitor).text("#lesson")
    assert visitor.graph("graph.data.map((line) => line.name)") == ["The model", "Your sketch"]
    visitor.click("Next").click("Skip").click("Skip").page.locator("#sketch-pad").focus()
    for key in ["ArrowUp"] * 4 + ["ArrowRight"] * 30:
        visitor.page.keyboard.press(key)
    assert "a level line at about 100" in visitor.click("Compare with the model").text("#lesson")
    page = visitor.click("Next").page
    parts = [page.get_by_text("Move the slider"), visitor.slider("beta"), page.locator("#chart"), page.locator("#task")]
    assert [is_in_sight(part) for part in parts] == [True] * 4


def test_a_teacher_writes_a_lesson_and_a_student_opens_it(visit, tmp_path):
    teacher = visit("?model=seir", permissions=["clipboard-read", "clipboard-write"]).click("Learn")
    teacher.click("Write a lesson").type("beta", "0.3").click("Add as a step")
    teacher.textbox("Question or task").fill("Is the <b>peak</b> lower?")
    teacher.textbox("Choices, one to a line").fill("Yes\nNo")
    assert "from 1 to 2" in teacher.click("Save the step").text("#dialog-status")
    teacher.page.keyboard.press("Escape")
    teacher.click("Add as a step").textbox("Number of the right one").fill("1")
    teacher.click("Save the step").click("Share the lesson").page.wait_for_selector("img.qr")
    teacher.click("Copy link", "#dialog").page.locator("#dialog").get_by_text("Link copied.").wait_for()
    student = visit("#" + teacher.page.evaluate("navigator.clipboard.readText()").partition("#")[2])
    assert "Is the <b>peak</b> lower?" in student.text("#lesson")
    assert "1.50" in student.click("Yes").text("#r0-value")

    teacher.click("Close", "#dialog")
    for first in (0x4E00, 0x5E00):  # text that hardly compresses
        teacher.click("Add as a step").choose("Students are to", "Just look")
        teacher.textbox("What they read first (optional)").fill(
            "".join(chr(first + 7 * it % 4001) for it in range(700))
        )
        teacher.click("Save the step")
    assert "too long for a QR code" in teacher.click("Share the lesson").text("#dialog")
    teacher.download("Save as a file").save_as(tmp_path / "lesson.toml")
    student.page.get_by_text("Share", exact=True).click()
    assert "step 1 of 3" in student.upload("Open a scenario or model file…", tmp_path / "lesson.toml").text("#lesson")
