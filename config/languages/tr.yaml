# Turkish, model-written. English fills any gap.
answers:
  notFound: Belgelerde bunun yanıtını bulamadım.
  quotation: Bu, belgelerden bir alıntıdır.
  liveUnavailable: Canlı veriler şu anda kullanılamıyor, bu yüzden yanıt yalnızca belgelere dayanıyor.
  secretHidden: Mesajınızda bir parola, anahtar veya başka bir gizli bilgi vardı; okumadan önce gizledim. Başkaları görmüş olabilirse değiştirin.
  missing: Belgelerde yok
  version: Bu bilgi {version} sürümü içindir.
  currentVersion: Bu bilgi güncel sürüm içindir.
  listCut: Liste kaynakta devam ediyor olabilir, lütfen oraya da bakın.
  unsupported: Bu yanıttaki bazı sayılar veya kodlar belgelerde yok, lütfen kaynaktan doğrulayın.
  about: Bu topluluğun sorularını belgelerinden, kaynak göstererek yanıtlayan bir botum. Kendi sözlerinizle sorun.
  greeting: Merhaba! Bir soru sorun, belgelerden yanıtlayayım.
  thanks: Rica ederim!
  upset: Yardımcı olamadığıma üzüldüm. Başka sözlerle sorun veya neyin ters gittiğini anlatın.
  stuck: Belgelerden önerebileceğim başka bir şey yok, bu yüzden bir insana sormanız en iyisi.
  failedRounds: İki yanıtım işe yaramadı. Bu da yaramazsa bir insana sormanız en iyisi.
  wrong: Özür dilerim. Bu yanıtın yanlış olduğunu not ettim. Daha fazla anlatabilir veya bir insana sorabilirsiniz.
  noted: Sorunuz olursa buradayım.
  pictureUnread: Resmi okuyamadım. Lütfen ne gösterdiğini yazın.
  voiceUnread: Sesli mesajı anlayamadım. Lütfen sorunuzu yazın.
  textUnread: Dosyayı metin olarak okuyamadım. Lütfen önemli kısmı yapıştırın.
  attachmentCut: Gönderdiğiniz uzun olduğu için yalnızca başı, hataları ve sonu gibi bölümlerini okudum.
failures:
  bad-key: &fault Model şu anda yanıt yazamadı.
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
  spending-cap: &spent Modelin kullanım sınırı şimdilik doldu.
  no-credit: *spent
  daily-limit: *spent
  budget: *spent
  rate-limit: Modelin istek sınırına ulaşıldı; bir dakika sonra yeniden deneyin.
  blocked: Modelin güvenlik filtresi bu soruyu engelledi.
commands:
  ask: Soru sor
  reset: Konuşmamızı unut
  stats: Yeniden kullanılan yanıtların oranını göster
  id: Telegram kimliğini göster
  help: Neler yapabildiğimi göster
texts:
  start: Merhaba! Soruları bu topluluğun belgelerinden, kaynak göstererek yanıtlarım. Sormanız veya /help göndermeniz yeterli.
  help: Özel sohbette sorunuzu göndermeniz yeterli. Grupta /ask@{bot} kullanın, benden bahsedin veya mesajımı yanıtlayın.
  helpPrivacy: Gizlilik modu açık, bu yüzden gruptaki yalın @{bot} bahsetmeleri bana ulaşmaz. /ask@{bot} veya yanıt kullanın.
  sourcesTitle: Kaynaklar
  emptyQuestion: Soru boş. /ask komutundan sonra yazın veya bir mesaja yanıt olarak /ask gönderin.
  longQuestion: Soru çok uzun. Sınır {limit} karakter.
  noText: Metin, resim, sesli mesaj ve metin dosyası okuyabilirim, ama bunu okuyamam. Lütfen sorunuzu yazın.
  fileUnavailable: Telegram bu dosyayı iletmedi. Yeniden gönderin veya sorunuzu yazın.
  fileTooLarge: Dosya çok büyük. Bu tür için sınır {limit} MB.
  voiceTooLong: Sesli mesaj çok uzun. Sınır {limit} saniye.
  tooManyFiles: Çok fazla dosya var. Sınır soru başına {limit}.
  stats: "Şimdiye kadarki sorular: {questions}.\nYeniden kullanım: {rate}. Bunları önceki bir yanıtla hemen yanıtladım: {exact} aynı sözlerle, {paraphrase} başka sözlerle ve {evidence} başka belgeler değiştikten sonra."
  warnOfInvitation: 'Güvenliğiniz için bir not: burada yönetici olmayan biri özelden devam etmeyi önerdi. Bunu yapanların çoğu iyi niyetlidir, ancak dolandırıcılar da böyle yapar.'
  warnOfName: 'Güvenliğiniz için bir not: size yanıt veren ad resmî görünebilir, ancak o hesap burada yönetici değil. Bu bir tesadüf de olabilir.'
  warnAdvice: En güvenlisi grupta kalmaktır. Kimseye şifre, kod veya kurtarma ifadesi vermeyin; yardım almak için asla ödeme yapmayın ve cüzdan bağlamayın.
  secretPosted: Mesajınızda bir kurtarma ifadesi veya özel anahtar vardı ve gören herkes onu kullanabilir. Bir cüzdana aitse yeni bir ifadeyle yeni bir cüzdan oluşturun ve her şeyi hemen oraya taşıyın. Başka bir anahtarsa iptal edip değiştirin. Onu bir daha kullanmayın ve korumayı ya da kurtarmayı önerenlere güvenmeyin.
  secretDeleted: Mesajı sildim, ancak çoktan kopyalanmış olabilir.
  secretStillThere: Mesajı da silin. Bu tek başına yetmez, çünkü çoktan kopyalanmış olabilir.
  unknownCommand: Bu komutu bilmiyorum. /help komutlarımı listeler.
  busy: Üzgünüm, şu anda çok soru var. Lütfen bir dakika sonra yeniden sorun.
  rateLimited: Bir anda çok fazla oldu. Yeniden sormadan önce bir dakika bekleyin.
  failed: Üzgünüm, bende bir sorun oluştu. Lütfen yeniden deneyin.
  reset: Tamam. Konuşmamızı unuttum.
  id: 'Kimliğiniz: {user}. Bu sohbet: {chat}.'
  idAnonymous: 'Anonim yazdığınız için kimliğinizi göremiyorum. Bu sohbet: {chat}.'
  adminsOnly: Bunu yalnızca botun yöneticileri yapabilir.
  groupsUnchecked: Telegram şu anda hangi gruplarda olduğunuzu bildirmedi. Lütfen bir dakika sonra yeniden deneyin.
  whichProduct: Farklı konulardaki gruplardasınız. Hangisini kastediyorsunuz?
  allProducts: Hepsi
  productChosen: 'Emin olamadığımda şu konuda yanıt vereceğim: {spaces}. Değiştirmek için /space gönderin.'
  oneProduct: Seçilecek bir şey yok. Gruplarınızın görebildiği her şeyden yanıt veriyorum.
  voteCounted: Geri bildiriminiz için teşekkürler.
  voteRepeated: Bu yanıta zaten oy verdiniz.
  voteUnlinked: Üzgünüm. Sorunuzu yeniden yanıtlayacağım.
  buttonExpired: Bu düğmenin süresi doldu.
  incidentOver: Bu kesinti sona erdi. Sorun sürüyorsa bana yeniden sorun.
  askHuman: Bir insana sor
  askersOnly: Bunu yalnızca soruyu soran yapabilir.
  escalated: Sorunuzu ilettim. Yanıt buraya gelecek.
  escalatedAlready: Sorunuz zaten iletildi.
  escalationFailed: Ekibe ulaşamadım. Lütfen daha sonra deneyin.
  humanAnswer: 'Bir yönetici yanıtlıyor:'
  humanOffer: Bunu bir yetkiliye ileteyim mi?
  passedOn: Bunu ekibe ilettim. Bana sormak için /ask kullanın veya talebi kapatın.
  closeTicket: Kapat
  ticketClosed: Bu talep kapatıldı.
  ticketClosedAlready: Açık bir talep yok.
