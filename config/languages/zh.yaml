# Chinese, model-written. English fills any gap.
answers:
  notFound: 我在文档中没有找到这个问题的答案。
  quotation: 以上内容引自文档。
  liveUnavailable: 实时数据暂时不可用，以上内容仅来自文档。
  secretHidden: 你的消息中含有密码、密钥或其他机密，我在读取前已将其隐藏。如果别人可能看到了，请更换。
  missing: 文档中没有
  version: 以上内容适用于 {version} 版本。
  currentVersion: 以上内容适用于当前版本。
  listCut: 列表在来源中可能还有后续，请一并查看。
  unsupported: 此回答中的部分数字或代码不在文档中，请对照来源核实。
  about: 我是一个机器人，根据本社区的文档回答问题，并注明来源。用你自己的话提问即可。
  greeting: 你好！请提问，我会根据文档回答。
  thanks: 不客气！
  upset: 很抱歉没能帮上忙。请换个说法再问，或告诉我哪里出了问题。
  stuck: 根据文档我没有更多建议了，最好找人工帮忙。
  failedRounds: 我的两次回答都没有帮上忙。如果这次也不行，最好找人工帮忙。
  wrong: 抱歉，我已记下这个回答有误。你可以再多说一些，或者找人工帮忙。
  noted: 有问题随时问我。
  pictureUnread: 我读不了这张图片，请输入图中的内容。
  voiceUnread: 我没听清这条语音，请输入你的问题。
  textUnread: 我无法把这个文件当作文本读取，请粘贴关键部分。
  attachmentCut: 你发送的内容很长，我只读了开头、错误和结尾等部分。
failures:
  bad-key: &fault 模型暂时无法撰写回答。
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
  spending-cap: &spent 模型的使用额度暂时已用完。
  no-credit: *spent
  daily-limit: *spent
  budget: *spent
  rate-limit: 已达到模型的请求上限，请一分钟后再试。
  blocked: 模型的安全过滤器拦截了这个问题。
commands:
  ask: 提问
  reset: 忘记我们的对话
  stats: 查看回答的复用率
  id: 查看你的 Telegram id
  help: 查看我能做什么
texts:
  start: 你好！我根据本社区的文档回答问题，并注明来源。直接提问，或发送 /help。
  help: 私聊时直接发送问题即可。在群组中，请使用 /ask@{bot}、提及我，或回复我的消息。
  helpPrivacy: 隐私模式已开启，群组中单纯提及 @{bot} 的消息我收不到。请使用 /ask@{bot} 或回复。
  sourcesTitle: 来源
  emptyQuestion: 问题是空的。请写在 /ask 后面，或用 /ask 回复一条消息。
  longQuestion: 问题太长了，上限是 {limit} 个字符。
  noText: 我能读文字、图片、语音和文本文件，但读不了这个。请输入你的问题。
  fileUnavailable: Telegram 没有把文件交给我。请重新发送，或输入你的问题。
  fileTooLarge: 文件太大了，这类文件的上限是 {limit} MB。
  voiceTooLong: 语音太长了，上限是 {limit} 秒。
  tooManyFiles: 文件太多了，每个问题的上限是 {limit} 个。
  stats: "迄今的问题数：{questions}。\n复用率：{rate}。这些问题我用先前的回答立即作答：{exact} 个措辞相同，{paraphrase} 个措辞不同，{evidence} 个是在其他文档改动之后。"
  warnOfInvitation: 安全提示：有一位并非本群管理员的人提议私聊。很多人是出于好意，但骗子也会这样做。
  warnOfName: 安全提示：回复你的账号名称可能看起来像官方，但它不是本群管理员。这也可能只是巧合。
  warnAdvice: 留在群里交流最安全。不要把密码、验证码或助记词告诉任何人，也不要为了获得帮助而付款或连接钱包。
  secretPosted: 你的消息里有助记词或私钥，任何看到的人都能使用它。如果它属于某个钱包，请立即用新的助记词创建新钱包，并把全部资产转过去。如果是其他密钥，请吊销并更换。不要再使用它，也不要相信任何声称能帮你保护或找回它的人。
  secretDeleted: 我已删除这条消息，但它可能已被复制。
  secretStillThere: 请同时删除这条消息。仅删除还不够，因为它可能已被复制。
  unknownCommand: 我不认识这个命令。/help 会列出我的命令。
  busy: 抱歉，现在问题很多，请一分钟后再问。
  rateLimited: 一次问得太多了，请等一分钟再问。
  failed: 抱歉，我这边出了问题，请重试。
  reset: 好了，我已忘记我们的对话。
  id: 你的 id：{user}。此聊天：{chat}。
  idAnonymous: 你是匿名发言，我看不到你的 id。此聊天：{chat}。
  adminsOnly: 只有机器人的管理员才能这样做。
  groupsUnchecked: Telegram 暂时没有告诉我你在哪些群组中。请一分钟后再试。
  whichProduct: 你所在的群组涉及多个主题。你指的是哪一个？
  allProducts: 全部
  productChosen: 无法确定时，我会按以下主题回答：{spaces}。发送 /space 可更改。
  oneProduct: 没有可选的内容。我会根据你的群组能看到的全部内容回答。
  voteCounted: 感谢反馈。
  voteRepeated: 你已经评价过这个回答了。
  voteUnlinked: 抱歉，我会重新回答你的问题。
  buttonExpired: 此按钮已过期。
  incidentOver: 此故障已结束。如果问题仍然存在，请再问我一次。
  askHuman: 转人工
  askersOnly: 只有提问者才能这样做。
  escalated: 已转交你的问题，回答会发到这里。
  escalatedAlready: 你的问题已经转交了。
  escalationFailed: 暂时联系不上团队，请稍后再试。
  humanAnswer: 管理员回答：
  humanOffer: 要把这个问题转给人工吗？
  passedOn: 已转给团队。如果想问我，请使用 /ask 或关闭此请求。
  closeTicket: 关闭
  ticketClosed: 此请求已关闭。
  ticketClosedAlready: 没有未关闭的请求。
