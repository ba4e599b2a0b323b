from playwright.sync_api import expect
from support import menu

import lecturelib as ll


def test_a_european_file_is_uploaded_and_fitted_from_the_menus(page, lab, tmp_path):
    card = ll.load("card")[["lwage", "educ", "nearc4"]]
    clean = ll.iv(card, outcome="lwage", endogenous="educ", instruments="nearc4")
    name = "<script>$a$ 5% \"é'"
    text = card.rename(columns={"educ": name}).to_csv(sep=";", decimal=",", index=False)
    (tmp_path / "lohn.csv").write_bytes(f"Löhne 1976\r\n{text}".encode("cp1252"))

    lab("09_your_own_data.ipynb")
    expect(page.get_by_text("| Idle")).to_be_visible(timeout=120_000)
    menu(page, "Run", "Run All Cells")
    panel = page.locator(".ll-panel")
    panel.wait_for(state="attached")
    expect(page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0, timeout=120_000)
    with page.expect_file_chooser() as chooser:
        panel.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files(tmp_path / "lohn.csv")
    expect(panel).to_contain_text("3,010 rows. Read as cp1252", timeout=60_000)

    panel.get_by_label("Estimator").select_option(label="Instrumental variables")
    for role, column in (("endogenous", name), ("outcome", "lwage"), ("instruments", name)):
        panel.get_by_label(role, exact=True).select_option(column)
    panel.get_by_role("button", name="Estimate").click()
    expect(panel.get_by_role("alert")).to_contain_text("only one of these parts", timeout=60_000)

    panel.get_by_label("instruments", exact=True).select_option("nearc4")
    panel.get_by_role("button", name="Estimate").click()
    row = panel.locator(".ll-answer tr", has_text=name)
    expect(row).to_contain_text(f"{clean.estimate['educ']:.4f}", timeout=60_000)
    expect(panel.locator("pre")).to_contain_text(f"endogenous={[name]!r}")
    expect(panel.locator("img")).to_be_visible()
    assert "Traceback" not in page.content()
