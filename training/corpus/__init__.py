"""The speech and catalogues on which factors are fitted and the product is measured."""
