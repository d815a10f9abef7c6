;;; resolint.el --- Check SAT proofs and CNF formulas with Eglot  -*- lexical-binding: t; -*-

;; Version: 1.0.0
;; Package-Requires: ((emacs "29.1"))

;;; Commentary:

;; Put this file on `load-path' and add (require 'resolint) to your init file.

;;; Code:

(require 'eglot)

(define-derived-mode resolint-mode prog-mode "SAT"
  "Major mode for CNF formulas and their proofs.
The server tells the formats apart by their content."
  (setq-local comment-start "c "
              comment-start-skip "^c\\s-*"
              font-lock-defaults '((("^c.*" . font-lock-comment-face)
                                    ("^p .*" . font-lock-keyword-face)
                                    ("^\\(?:[0-9]+ +\\)?d .*" . 'shadow)
                                    ("\\<0\\>" . font-lock-builtin-face))
                                   t)))

(defun resolint--run (command &rest arguments)
  "Run the server's COMMAND on this buffer's file and ARGUMENTS."
  (jsonrpc-async-request
   (or (eglot-current-server) (user-error "The resolint server is not running"))
   :workspace/executeCommand
   (list :command command :arguments (vconcat (list (resolint--uri buffer-file-name)) arguments))
   :timeout nil
   :error-fn (lambda (failure) (message "%s" (plist-get failure :message)))))

(defun resolint--uri (file)
  "The URI of FILE."
  (concat "file://" (url-hexify-string (expand-file-name file) url-path-allowed-chars)))

(defun resolint-pair (formula)
  "Check this proof against the file FORMULA."
  (interactive "fFormula: ")
  (resolint--run "resolint.pair" (resolint--uri formula)))

(defun resolint-check-file ()
  "Check this file on disk."
  (interactive)
  (resolint--run "resolint.checkFile"))

(defun resolint-compress-file ()
  "Compress this proof on disk to a new file."
  (interactive)
  (resolint--run "resolint.compressFile"))

(add-to-list 'auto-mode-alist
             '("\\.\\(?:g?cnf\\|dimacs\\|[ldf]rat\\|[ld]?rup\\|trace\\(?:check\\)?\\)\\'" . resolint-mode))
(add-to-list 'eglot-server-programs '(resolint-mode "resolint" "lsp"))
(add-hook 'resolint-mode-hook #'eglot-ensure)

(provide 'resolint)
;;; resolint.el ends here
