"""The terms of a settlement in money. They are stored and carried over like rules, but only settling reads them."""

from mms.model.numbers import exact_text
from mms.model.rules.rule import Rule, Setting
from mms.model.settings.money import checked_answer, checked_pot, checked_sales

_SETTINGS = {
    "money": Setting(lambda given, scope: checked_answer(given), bool),
    "pot": Setting(lambda given, scope: checked_pot(given)),
    "sales": Setting(
        checked=lambda given, scope: () if given in (None, ()) else checked_sales(given, scope.job_names),
        stored=lambda sales: {sale.thing: exact_text(sale.price) for sale in sales},
        fitted=lambda sales, scope: tuple(sale for sale in sales if sale.thing in scope.job_names),
    ),
}
RULES = tuple(
    Rule(name, lambda instance, owners: (), setting=setting, binds_shares=False) for name, setting in _SETTINGS.items()
)
