from tests.support import listed


def test_from_a_country_to_a_comparison_by_age(visit):
    visitor = visit("?model=hospital").unfold("Age groups")
    R0 = visitor.text("#r0-value")
    visitor.page.get_by_role("combobox", name="Country", exact=True).click()
    visitor.page.keyboard.type("Kenya")
    visitor.page.get_by_role("option", name="Kenya").click()
    assert visitor.settle().text("#r0-value") == R0
    assert "Prem et al." in visitor.text("#assumptions")

    visitor.choose("Let a value differ by age", "needing hospital").enter(visitor.textbox("65+"), "0.5")
    visitor.unfold("+ Other").click("Close schools").unfold("+ Other").click("Vaccinate").click("Keep as option")
    assert list(listed(visitor.workspace)) == ["No action", "Close schools + Vaccination"]
    assert "Attack rate" in visitor.click("By age").text("#view")
    assert visit(visitor.page.url).text("#view") == visitor.text("#view")
    visitor.click("Remove measure 1")
    assert list(listed(visitor.workspace)) == ["No action", "Vaccination"]
