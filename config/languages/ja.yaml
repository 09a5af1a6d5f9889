# Japanese, model-written, and only in part. English fills any gap.
answers:
  notFound: ドキュメントには回答が見つかりませんでした。
  version: これはバージョン {version} の内容です。
  currentVersion: これは現行バージョンの内容です。
  quotation: これはドキュメントからの引用です。
  stuck: ドキュメントからこれ以上の提案はできません。担当者に尋ねるのがよいでしょう。
  failedRounds: 2回の回答がお役に立ちませんでした。これでも解決しない場合は、担当者に尋ねるのがよいでしょう。
  wrong: 申し訳ありません。この回答が誤りであることを記録しました。詳しく教えていただくか、担当者にお尋ねください。
