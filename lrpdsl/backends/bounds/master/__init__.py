"""The master problem: an LP over routes, its rows and cuts, and the bound that its duals prove."""
