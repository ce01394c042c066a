/** For costs that only Firefox's engine has. Its app for iOS is WebKit, and says only "like Gecko". */
export function isFirefox(): boolean {
  return / Gecko\/\d/.test(navigator.userAgent);
}
