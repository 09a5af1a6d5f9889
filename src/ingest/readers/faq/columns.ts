export type Role = 'question' | 'answer' | 'url';

/** Column names by role, the surest first. */
const NAMES: Record<Role, string[]> = {
  question:
    words(`question questions q faq pregunta preguntas pergunta frage fragen domanda vraag pytanie soru вопрос
    вопросы питання запитання 问题 問題 質問 질문 سؤال السؤال query prompt problem issue title topic subject term name`),
  answer:
    words(`answer answers a acceptedanswer respuesta respuestas resposta reponse antwort antworten risposta
    antwoord odpowiedz cevap ответ ответы відповідь 答案 回答 答え 답변 جواب الجواب إجابة الإجابة response reply solution
    resolution completion definition content body text`),
  url: words('url link href source enlace lien ссылка 链接 リンク'),
};

/** Which column plays each role, or -1. */
export function rolesOf(header: readonly string[]): Record<Role, number> {
  const names = header.map((name) => (name.length > 40 ? '' : fold(name)));
  const column = (role: Role): number => {
    const exact = NAMES[role].map((name) => names.indexOf(name)).find((at) => at >= 0);
    const loose = new RegExp(`^(?:faq|the|user|customer)?${role}(?:text|body|html|title|[a-z]{2})?$`);
    const near = names.findIndex((name) => loose.test(name) && !/(?:id|no)$/.test(name));
    return names.includes(role) || near < 0 ? (exact ?? -1) : near;
  };
  return { question: column('question'), answer: column('answer'), url: column('url') };
}

export function namesQuestionAndAnswer(header: readonly string[]): boolean {
  const { question, answer } = rolesOf(header);
  return question >= 0 && answer >= 0;
}

function words(list: string): string[] {
  return list.split(/\s+/).map(fold);
}

function fold(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}
