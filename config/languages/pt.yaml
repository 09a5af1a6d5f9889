# Portuguese, model-written. English fills any gap.
answers:
  notFound: Não encontrei a resposta nos documentos.
  quotation: Isto é uma citação dos documentos.
  liveUnavailable: Os dados ao vivo estão indisponíveis agora, então isto vem apenas dos documentos.
  secretHidden: Sua mensagem continha uma senha, chave ou outro segredo, que ocultei antes de ler. Se outras pessoas puderam vê-lo, troque-o.
  missing: Não consta nos documentos
  version: Isto se refere à versão {version}.
  currentVersion: Isto se refere à versão atual.
  listCut: A lista pode continuar na fonte; confira lá também.
  unsupported: Alguns números ou códigos desta resposta não estão nos documentos; confira-os na fonte.
  about: Sou um bot que responde às perguntas desta comunidade com base nos documentos dela, com fontes. Pergunte com suas palavras.
  greeting: Olá! Faça uma pergunta e responderei com base nos documentos.
  thanks: De nada!
  upset: Sinto muito que não tenha ajudado. Pergunte com outras palavras ou conte o que deu errado.
  stuck: Não tenho mais nada a sugerir com base nos documentos, então o melhor é perguntar a uma pessoa.
  failedRounds: Duas respostas minhas não ajudaram. Se esta também não ajudar, o melhor é perguntar a uma pessoa.
  wrong: Desculpe. Anotei que esta resposta está errada. Você pode me contar mais ou perguntar a uma pessoa.
  noted: Pergunte quando quiser.
  pictureUnread: Não consegui ler a imagem. Por favor, escreva o que ela mostra.
  voiceUnread: Não consegui entender a mensagem de voz. Por favor, escreva sua pergunta.
  textUnread: Não consegui ler o arquivo como texto. Por favor, cole a parte que importa.
  attachmentCut: O que você enviou é longo, então li só algumas partes, como o início, os erros e o fim.
failures:
  bad-key: &fault O modelo não conseguiu escrever uma resposta agora.
  leaked-key: *fault
  no-access: *fault
  retired-model: *fault
  wrong-url: *fault
  unavailable: *fault
  timeout: *fault
  rejected: *fault
  small-context: *fault
  recitation: *fault
  empty: *fault
  cut-off: *fault
  malformed: *fault
  spending-cap: &spent O limite de uso do modelo se esgotou por enquanto.
  no-credit: *spent
  daily-limit: *spent
  budget: *spent
  rate-limit: O limite de solicitações do modelo foi atingido; tente em um minuto.
  blocked: O filtro de segurança do modelo bloqueou esta pergunta.
commands:
  ask: Fazer uma pergunta
  reset: Esquecer nossa conversa
  stats: Ver quantas respostas são reaproveitadas
  id: Ver seu id do Telegram
  help: Ver o que sei fazer
texts:
  start: Olá! Respondo a perguntas com base nos documentos desta comunidade, com fontes. É só perguntar ou enviar /help.
  help: Em um chat privado, é só enviar sua pergunta. Em um grupo, use /ask@{bot}, me mencione ou responda à minha mensagem.
  helpPrivacy: O modo de privacidade está ativo, então menções simples a @{bot} em um grupo não chegam. Use /ask@{bot} ou uma resposta.
  sourcesTitle: Fontes
  emptyQuestion: A pergunta está vazia. Escreva-a depois de /ask ou envie /ask em resposta a uma mensagem.
  longQuestion: A pergunta é longa demais. O limite é de {limit} caracteres.
  noText: Consigo ler texto, imagens, mensagens de voz e arquivos de texto, mas isso não. Digite sua pergunta.
  fileUnavailable: O Telegram não entregou esse arquivo. Envie-o de novo ou digite sua pergunta.
  fileTooLarge: O arquivo é grande demais. O limite para esse tipo é de {limit} MB.
  voiceTooLong: A mensagem de voz é longa demais. O limite é de {limit} segundos.
  tooManyFiles: São arquivos demais. O limite é de {limit} por pergunta.
  stats: "Perguntas até agora: {questions}.\nReaproveitadas: {rate}. São as que respondi na hora com uma resposta anterior: {exact} com as mesmas palavras, {paraphrase} com outras e {evidence} após mudanças em outros documentos."
  warnOfInvitation: 'Um aviso para sua segurança: alguém que não é administrador aqui sugeriu continuar no privado. Muitos fazem isso com boa intenção, mas golpistas também fazem.'
  warnOfName: 'Um aviso para sua segurança: o nome de quem respondeu pode parecer oficial, mas essa conta não é de um administrador daqui. Pode ser coincidência.'
  warnAdvice: O mais seguro é ficar no grupo. Nunca dê a ninguém uma senha, um código ou uma frase-semente, e nunca pague nem conecte uma carteira para receber ajuda.
  secretPosted: Sua mensagem continha uma frase-semente ou uma chave privada, e quem a viu pode usá-la. Se for de uma carteira, crie outra com uma frase nova e transfira tudo para lá agora. Se for outra chave, revogue-a e troque-a. Não a use mais e não confie em quem se oferecer para protegê-la ou recuperá-la.
  secretDeleted: Apaguei a mensagem, mas ela já pode ter sido copiada.
  secretStillThere: Apague também a mensagem. Só isso não basta, pois ela já pode ter sido copiada.
  unknownCommand: Não conheço esse comando. /help mostra os meus.
  busy: Desculpe, estou com muitas perguntas agora. Pergunte de novo em um minuto.
  rateLimited: É muita coisa de uma vez. Espere um minuto antes de perguntar de novo.
  failed: Desculpe, algo deu errado do meu lado. Tente de novo.
  reset: Pronto. Esqueci nossa conversa.
  id: 'Seu id: {user}. Este chat: {chat}.'
  idAnonymous: 'Você escreve anonimamente, então não vejo seu id. Este chat: {chat}.'
  adminsOnly: Só os administradores do bot podem fazer isso.
  groupsUnchecked: O Telegram não me informou agora em quais grupos você está. Tente de novo em um minuto.
  whichProduct: Você está em grupos sobre vários assuntos. A qual se refere?
  allProducts: Todos
  productChosen: 'Em caso de dúvida, responderei sobre: {spaces}. Envie /space para mudar.'
  oneProduct: Não há nada para escolher. Respondo com tudo o que os seus grupos podem ver.
  voteCounted: Obrigado pela opinião.
  voteRepeated: Você já votou nesta resposta.
  voteUnlinked: Desculpe. Vou responder à sua pergunta de novo.
  buttonExpired: Este botão expirou.
  incidentOver: Este incidente terminou. Se o problema continuar, pergunte-me de novo.
  askHuman: Perguntar a uma pessoa
  askersOnly: Só quem perguntou pode fazer isso.
  escalated: Encaminhei sua pergunta. A resposta chegará aqui.
  escalatedAlready: Sua pergunta já foi encaminhada.
  escalationFailed: Não consegui falar com a equipe. Tente mais tarde.
  humanAnswer: 'Um administrador responde:'
  humanOffer: Quer que eu passe isto para uma pessoa?
  passedOn: Passei isso para a equipe. Para perguntar a mim, use /ask ou encerre o pedido.
  closeTicket: Encerrar
  ticketClosed: Este pedido foi encerrado.
  ticketClosedAlready: Não há nenhum pedido aberto.
