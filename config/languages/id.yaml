# Indonesian, model-written. English fills any gap.
answers:
  notFound: Saya tidak menemukan jawabannya di dokumen.
  quotation: Ini kutipan dari dokumen.
  liveUnavailable: Data langsung sedang tidak tersedia, jadi jawaban ini hanya dari dokumen.
  secretHidden: Pesan Anda berisi kata sandi, kunci, atau rahasia lain, yang saya sembunyikan sebelum membacanya. Jika orang lain mungkin melihatnya, gantilah.
  missing: Tidak ada di dokumen
  version: Ini berlaku untuk versi {version}.
  currentVersion: Ini berlaku untuk versi saat ini.
  listCut: Daftarnya mungkin berlanjut di sumber, jadi lihat juga di sana.
  unsupported: Sebagian angka atau kode dalam jawaban ini tidak ada di dokumen, jadi periksalah di sumbernya.
  about: Saya bot yang menjawab pertanyaan komunitas ini dari dokumennya, beserta sumbernya. Bertanyalah dengan kata-kata Anda sendiri.
  greeting: Halo! Ajukan pertanyaan, dan saya akan menjawab dari dokumen.
  thanks: Sama-sama!
  upset: Maaf itu tidak membantu. Tanyakan dengan kata lain, atau ceritakan apa yang salah.
  stuck: Tidak ada lagi yang bisa saya sarankan dari dokumen, jadi sebaiknya tanyakan kepada seseorang.
  failedRounds: Dua jawaban saya belum membantu. Jika yang ini juga tidak, sebaiknya tanyakan kepada seseorang.
  wrong: Maaf. Saya sudah mencatat bahwa jawaban ini salah. Anda bisa menjelaskan lebih lanjut atau bertanya kepada seseorang.
  noted: Tanyakan kapan saja jika ada pertanyaan.
  pictureUnread: Saya tidak bisa membaca gambarnya. Silakan ketik isinya.
  voiceUnread: Saya tidak bisa memahami pesan suaranya. Silakan ketik pertanyaan Anda.
  textUnread: Saya tidak bisa membaca berkas itu sebagai teks. Silakan tempel bagian yang penting.
  attachmentCut: Kiriman Anda panjang, jadi saya hanya membaca sebagian, seperti awal, galat, dan akhirnya.
failures:
  bad-key: &fault Model sedang tidak dapat menulis jawaban.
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
  spending-cap: &spent Batas pemakaian model sudah habis untuk saat ini.
  no-credit: *spent
  daily-limit: *spent
  budget: *spent
  rate-limit: Batas permintaan model tercapai; coba lagi semenit lagi.
  blocked: Filter keamanan model memblokir pertanyaan ini.
commands:
  ask: Ajukan pertanyaan
  reset: Lupakan percakapan kita
  stats: Lihat porsi jawaban yang dipakai ulang
  id: Lihat id Telegram Anda
  help: Lihat kemampuan saya
texts:
  start: Halo! Saya menjawab pertanyaan dari dokumen komunitas ini, beserta sumbernya. Langsung saja bertanya, atau kirim /help.
  help: Di obrolan pribadi, kirim saja pertanyaan Anda. Di grup, gunakan /ask@{bot}, sebut saya, atau balas pesan saya.
  helpPrivacy: Mode privasi aktif, jadi sebutan biasa @{bot} di grup tidak sampai. Gunakan /ask@{bot} atau balasan.
  sourcesTitle: Sumber
  emptyQuestion: Pertanyaannya kosong. Tulis setelah /ask, atau kirim /ask sebagai balasan sebuah pesan.
  longQuestion: Pertanyaan itu terlalu panjang. Batasnya {limit} karakter.
  noText: Saya bisa membaca teks, gambar, pesan suara, dan berkas teks, tetapi bukan itu. Silakan ketik pertanyaan Anda.
  fileUnavailable: Telegram tidak menyerahkan berkas itu. Kirim lagi, atau ketik pertanyaan Anda.
  fileTooLarge: Berkas itu terlalu besar. Batas untuk jenisnya {limit} MB.
  voiceTooLong: Pesan suara itu terlalu panjang. Batasnya {limit} detik.
  tooManyFiles: Berkasnya terlalu banyak. Batasnya {limit} untuk satu pertanyaan.
  stats: "Pertanyaan sejauh ini: {questions}.\nDipakai ulang: {rate}. Sebanyak itu saya jawab seketika dengan jawaban sebelumnya: {exact} dengan kata yang sama, {paraphrase} dengan kata lain, dan {evidence} setelah dokumen lain berubah."
  warnOfInvitation: 'Demi keamanan Anda: seseorang yang bukan admin di sini mengajak melanjutkan lewat pesan pribadi. Banyak yang berniat baik, tetapi penipu juga melakukannya.'
  warnOfName: 'Demi keamanan Anda: nama yang membalas Anda mungkin tampak resmi, tetapi akun itu bukan admin di sini. Bisa saja itu kebetulan.'
  warnAdvice: Paling aman tetap di grup. Jangan pernah memberikan kata sandi, kode, atau frasa pemulihan kepada siapa pun, dan jangan membayar atau menghubungkan dompet demi bantuan.
  secretPosted: Pesan Anda berisi frasa pemulihan atau kunci privat, dan siapa pun yang melihatnya bisa memakainya. Jika itu milik dompet, buat dompet baru dengan frasa baru dan pindahkan semuanya ke sana sekarang. Jika itu kunci lain, cabut dan ganti. Jangan pakai lagi, dan jangan percaya siapa pun yang menawarkan untuk mengamankan atau memulihkannya.
  secretDeleted: Saya sudah menghapus pesannya, tetapi mungkin sudah ada yang menyalinnya.
  secretStillThere: Hapus juga pesannya. Itu saja tidak cukup, karena mungkin sudah ada yang menyalinnya.
  unknownCommand: Saya tidak mengenal perintah itu. /help menampilkan perintah saya.
  busy: Maaf, sedang banyak pertanyaan. Silakan bertanya lagi semenit lagi.
  rateLimited: Terlalu banyak sekaligus. Tunggu semenit sebelum bertanya lagi.
  failed: Maaf, ada kesalahan di pihak saya. Silakan coba lagi.
  reset: Selesai. Saya sudah melupakan percakapan kita.
  id: 'Id Anda: {user}. Obrolan ini: {chat}.'
  idAnonymous: 'Anda menulis secara anonim, jadi id Anda tidak terlihat. Obrolan ini: {chat}.'
  adminsOnly: Hanya admin bot yang bisa melakukannya.
  groupsUnchecked: Telegram belum memberi tahu grup mana yang Anda ikuti. Coba lagi dalam satu menit.
  whichProduct: Anda ada di grup dengan beberapa topik. Mana yang Anda maksud?
  allProducts: Semuanya
  productChosen: 'Jika ragu, saya akan menjawab tentang: {spaces}. Kirim /space untuk mengubahnya.'
  oneProduct: Tidak ada yang perlu dipilih. Saya menjawab dari semua yang dapat dilihat grup Anda.
  voteCounted: Terima kasih atas masukannya.
  voteRepeated: Anda sudah menilai jawaban ini.
  voteUnlinked: Maaf. Saya akan menjawab ulang pertanyaan Anda.
  buttonExpired: Tombol ini sudah kedaluwarsa.
  incidentOver: Gangguan ini sudah berakhir. Jika masalahnya masih ada, tanyakan lagi kepada saya.
  askHuman: Tanya manusia
  askersOnly: Hanya penanya yang bisa melakukannya.
  escalated: Pertanyaan Anda sudah saya teruskan. Jawabannya akan muncul di sini.
  escalatedAlready: Pertanyaan Anda sudah diteruskan.
  escalationFailed: Saya tidak bisa menghubungi tim. Silakan coba lagi nanti.
  humanAnswer: 'Admin menjawab:'
  humanOffer: Perlu saya teruskan ini ke tim?
  passedOn: Sudah saya teruskan ke tim. Untuk bertanya kepada saya, gunakan /ask atau tutup permintaannya.
  closeTicket: Tutup
  ticketClosed: Permintaan ini sudah ditutup.
  ticketClosedAlready: Tidak ada permintaan yang terbuka.
