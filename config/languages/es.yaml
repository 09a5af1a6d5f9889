# Spanish, model-written. English fills any gap.
answers:
  notFound: No encontré la respuesta en los documentos.
  quotation: Esto es una cita de los documentos.
  liveUnavailable: Los datos en vivo no están disponibles ahora, así que esto procede solo de los documentos.
  secretHidden: Tu mensaje contenía una contraseña, una clave u otro secreto, y lo oculté antes de leerlo. Si otros han podido verlo, cámbialo.
  missing: No consta en los documentos
  version: Esto corresponde a la versión {version}.
  currentVersion: Esto corresponde a la versión actual.
  listCut: Puede que la lista continúe en la fuente; consúltala también.
  unsupported: Algunos números o código de esta respuesta no están en los documentos; compruébalos en la fuente.
  about: Soy un bot que responde a las preguntas de esta comunidad a partir de sus documentos, con fuentes. Pregúntame con tus palabras.
  greeting: ¡Hola! Hazme una pregunta y responderé a partir de los documentos.
  thanks: ¡De nada!
  upset: Siento que no te haya servido. Pregunta con otras palabras o cuéntame qué salió mal.
  stuck: No tengo nada más que sugerir a partir de los documentos, así que lo mejor es preguntar a una persona.
  failedRounds: Dos de mis respuestas no han ayudado. Si esta tampoco, lo mejor es preguntar a una persona.
  wrong: Lo siento. He anotado que esta respuesta es incorrecta. Puedes contarme más o preguntar a una persona.
  noted: Pregúntame cuando quieras.
  pictureUnread: No pude leer la imagen. Por favor, escribe lo que muestra.
  voiceUnread: No pude entender la nota de voz. Por favor, escribe tu pregunta.
  textUnread: No pude leer el archivo como texto. Por favor, pega la parte que importa.
  attachmentCut: Lo que enviaste es largo, así que solo leí algunas partes, como el principio, los errores y el final.
failures:
  bad-key: &fault El modelo no ha podido redactar una respuesta ahora.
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
  spending-cap: &spent El límite de uso del modelo está agotado por ahora.
  no-credit: *spent
  daily-limit: *spent
  budget: *spent
  rate-limit: Se alcanzó el límite de solicitudes del modelo; inténtalo en un minuto.
  blocked: El filtro de seguridad del modelo bloqueó esta pregunta.
commands:
  ask: Hacer una pregunta
  reset: Olvidar nuestra conversación
  stats: Ver cuántas respuestas se reutilizan
  id: Ver tu id de Telegram
  help: Ver lo que sé hacer
texts:
  start: ¡Hola! Respondo preguntas a partir de los documentos de esta comunidad, con fuentes. Pregunta sin más o envía /help.
  help: En un chat privado, envía tu pregunta sin más. En un grupo, usa /ask@{bot}, mencióname o responde a mi mensaje.
  helpPrivacy: El modo de privacidad está activado, así que las menciones simples a @{bot} en un grupo no me llegan. Usa /ask@{bot} o una respuesta.
  sourcesTitle: Fuentes
  emptyQuestion: La pregunta está vacía. Escríbela después de /ask o envía /ask en respuesta a un mensaje.
  longQuestion: La pregunta es demasiado larga. El límite es de {limit} caracteres.
  noText: Puedo leer texto, imágenes, notas de voz y archivos de texto, pero no eso. Escribe tu pregunta.
  fileUnavailable: Telegram no me entregó ese archivo. Envíalo de nuevo o escribe tu pregunta.
  fileTooLarge: El archivo es demasiado grande. El límite para su tipo es de {limit} MB.
  voiceTooLong: La nota de voz es demasiado larga. El límite es de {limit} segundos.
  tooManyFiles: Son demasiados archivos. El límite es de {limit} por pregunta.
  stats: "Preguntas hasta ahora: {questions}.\nReutilizadas: {rate}. Son las que respondí al instante con una respuesta anterior: {exact} con las mismas palabras, {paraphrase} con otras y {evidence} tras cambios en otros documentos."
  warnOfInvitation: 'Un aviso por tu seguridad: alguien que no es administrador aquí ha propuesto seguir en privado. Muchos lo hacen con buena intención, pero los estafadores también lo hacen.'
  warnOfName: 'Un aviso por tu seguridad: el nombre de quien te respondió puede parecer oficial, pero esa cuenta no es de un administrador de aquí. Puede ser casualidad.'
  warnAdvice: Lo más seguro es seguir en el grupo. Nunca des a nadie una contraseña, un código ni una frase semilla, y nunca pagues ni conectes una billetera para recibir ayuda.
  secretPosted: Tu mensaje contenía una frase semilla o una clave privada, y cualquiera que la haya visto puede usarla. Si es de una billetera, crea otra con una frase nueva y pásalo todo allí ahora. Si es otra clave, revócala y sustitúyela. No vuelvas a usarla y no confíes en quien se ofrezca a protegerla o recuperarla.
  secretDeleted: He borrado el mensaje, pero puede que ya lo hayan copiado.
  secretStillThere: Borra también el mensaje. Eso solo no basta, porque puede que ya lo hayan copiado.
  unknownCommand: No conozco ese comando. /help muestra los míos.
  busy: Lo siento, ahora tengo muchas preguntas. Vuelve a preguntar en un minuto.
  rateLimited: Son muchas a la vez. Espera un minuto antes de volver a preguntar.
  failed: Lo siento, algo ha fallado por mi parte. Inténtalo de nuevo.
  reset: Listo. He olvidado nuestra conversación.
  id: 'Tu id: {user}. Este chat: {chat}.'
  idAnonymous: 'Escribes de forma anónima, así que no veo tu id. Este chat: {chat}.'
  adminsOnly: Solo los administradores del bot pueden hacer eso.
  groupsUnchecked: Telegram no me ha dicho ahora en qué grupos estás. Inténtalo de nuevo en un minuto.
  whichProduct: Estás en grupos de varios temas. ¿A cuál te refieres?
  allProducts: Todos
  productChosen: 'En caso de duda, responderé sobre: {spaces}. Envía /space para cambiarlo.'
  oneProduct: No hay nada que elegir. Te respondo con todo lo que pueden ver tus grupos.
  voteCounted: Gracias por tu opinión.
  voteRepeated: Ya has votado esta respuesta.
  voteUnlinked: Lo siento. Responderé de nuevo a tu pregunta.
  buttonExpired: Este botón ha caducado.
  incidentOver: Esta incidencia ha terminado. Si el problema continúa, vuelve a preguntarme.
  askHuman: Preguntar a una persona
  askersOnly: Solo quien preguntó puede hacer eso.
  escalated: He trasladado tu pregunta. La respuesta llegará aquí.
  escalatedAlready: Tu pregunta ya se ha trasladado.
  escalationFailed: No he podido contactar con el equipo. Inténtalo más tarde.
  humanAnswer: 'Responde un administrador:'
  humanOffer: ¿Se lo paso a una persona?
  passedOn: Se lo he pasado al equipo. Para preguntarme a mí, usa /ask o cierra la solicitud.
  closeTicket: Cerrar
  ticketClosed: Esta solicitud está cerrada.
  ticketClosedAlready: No hay ninguna solicitud abierta.
