# US dollars for a million tokens, paid tier. Thinking is charged as output.
# A model that is not listed shows tokens and no dollars, and does not count against DAILY_BUDGET_USD.
# `then` gives the prices from a later day on.
gemini-3.5-flash-lite: { input: 0.30, output: 2.50 }
gemini-3.6-flash: { input: 1.50, output: 7.50 }
gemini-3.8-flash: { input: 0.75, output: 3.75, then: { from: '2027-01-01', input: 1.50, output: 7.50 } }
gemini-4-hydrogen: { input: 1.50, output: 7.50 }
gemini-4-argon: { input: 4, output: 20 }
gemini-4-carbon: { input: 4, output: 20 }
gemini-embedding-2: { input: 0.20 }
gemini-embedding-001: { input: 0.15 }

# Ids that Google serves with another model, at that model's price.
gemini-2.5-flash: gemini-3.5-flash-lite
gemini-2.5-pro: gemini-3.8-flash
gemini-3.5-flash: gemini-3.6-flash
gemini-3.7-flash: gemini-3.8-flash
