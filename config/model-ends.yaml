# Models whose end has been announced. `doctor` and the log warn when you use one. What a provider says itself comes first.
# If your own server has a model of the same name, write `whisper-1: null` in your copy of this file.
whisper-1: { day: '2027-02-26', successor: gpt-transcribe }
gpt-4o-transcribe: { day: '2027-02-26', successor: gpt-transcribe }
gpt-4o-mini-transcribe: { day: '2027-02-26', successor: gpt-transcribe }
gemini-2.5-flash: { day: '2026-12-01', successor: gemini-3.5-flash-lite }
gemini-2.5-pro: { day: '2026-12-01', successor: gemini-3.8-flash }
gemini-3.1-flash-lite: { day: '2027-05-07', successor: gemini-3.5-flash-lite }
gemini-embedding-001: { day: '2028-05-14', successor: gemini-embedding-2 }
